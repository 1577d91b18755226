using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>A row with an outcome for every task.</summary>
internal sealed class Example
{
    public int Id { get; set; }

    [VectorType(Examples.Width)] public float[] Features { get; set; } = [];

    public float Label { get; set; }

    public bool Event { get; set; }

    public float Time { get; set; }

    public string Kind { get; set; } = "";

    public string Group { get; set; } = "";

    public float Weight { get; set; } = 1;
}

internal static class Examples
{
    public const int Width = 6;

    /// <summary>Rows whose outcomes rise with feature 0, fall with feature 1, and ignore the rest.</summary>
    public static Example[] Draw(int count = 120)
    {
        var random = new Random(7);
        float Noise() => (float)(random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5) * 2;
        return [.. Enumerable.Range(0, count).Select(id =>
        {
            float[] x = [.. Enumerable.Range(0, Width).Select(_ => Noise())];
            float signal = (2 * x[0]) - x[1];
            return new Example
            {
                Id = id,
                Features = x,
                Label = signal + Noise(),
                Event = signal + (2 * Noise()) > -1,
                Time = MathF.Exp(-(signal + Noise()) / 2),
                Kind = (signal + Noise()) switch { < -1 => "low", > 1.5f => "high", _ => "middle" },
                Group = $"patient {id / 4}",
            };
        })];
    }

    /// <summary>Rows in which feature 1 rises with the label on its own, but falls with it beside feature 0.</summary>
    public static Example[] DrawWithSuppressor()
    {
        var rows = Draw();
        foreach (var row in rows)
            (row.Features[0], row.Features[1]) = ((2 * row.Features[0]) + row.Features[1], (3 * row.Features[0]) + (2 * row.Features[1]));
        return rows;
    }

    public static IDataView View(this MLContext ml, IEnumerable<Example> rows) => ml.Data.LoadFromEnumerable(rows);

    /// <summary>The same rows with names for the features.</summary>
    public static IDataView View(this MLContext ml, IEnumerable<Example> rows, params string[] names)
    {
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].AddAnnotation(
            "SlotNames", new VBuffer<ReadOnlyMemory<char>>(Width, [.. names.Select(name => name.AsMemory())]),
                new VectorDataViewType(TextDataViewType.Instance, Width));
        return ml.Data.LoadFromEnumerable(rows, schema);
    }

    /// <summary>A checked-in file whose last column is the label.</summary>
    public static IDataView Load(this MLContext ml, string file, int features, DataKind label = DataKind.Single) => ml.Data.LoadFromTextFile(
        Repository.Data(file),
        new TextLoader.Options { Columns = [new("Features", DataKind.Single, 0, features - 1), new("Label", label, features)], Separators = [','], HasHeader = true });

    public static ComparisonOptions Only(params ComparisonCandidate[] candidates) => Beside(DefaultCandidates.None, candidates);

    public static ComparisonOptions Beside(DefaultCandidates defaults, params ComparisonCandidate[] candidates)
    {
        var options = new ComparisonOptions { DefaultCandidates = defaults, NumberOfFolds = 3 };
        foreach (var candidate in candidates)
            options.Candidates.Add(candidate);
        return options;
    }

    /// <summary>A candidate that learns nothing and scores by a formula.</summary>
    public static IEstimator<ITransformer> Formula(this MLContext ml, Func<float[], float> score) =>
        ml.Transforms.CustomMapping<FormulaInput, FormulaOutput>((input, output) => output.Score = score(input.Features), null);

    private sealed class FormulaInput
    {
        public float[] Features { get; set; } = [];
    }

    private sealed class FormulaOutput
    {
        public float Score { get; set; }
    }
}

/// <summary>Shows a test the rows that an estimator is fitted on.</summary>
internal sealed class Spy(IEstimator<ITransformer> inner, Action<IDataView> onFit) : IEstimator<ITransformer>
{
    public ITransformer Fit(IDataView input)
    {
        onFit(input);
        return inner.Fit(input);
    }

    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => inner.GetOutputSchema(inputSchema);
}
