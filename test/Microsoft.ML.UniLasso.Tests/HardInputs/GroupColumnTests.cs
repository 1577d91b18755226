using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Fold columns and sampling keys that follow the label, or have missing values.</summary>
public sealed class GroupColumnTests
{
    private static readonly MLContext s_ml = new(seed: 0);

    public static TheoryData<string> Tasks => [.. TrainerCase.Tasks];

    [Theory, MemberData(nameof(Tasks))]
    public void TheLabelItselfIsRefused(string task)
    {
        string label = task == "survival" ? "Time" : LabelOf(task);

        Assert.All(Uses(task, label, Rows()), use => AssertRefused($"'{label}'.*training rows lack", use));
    }

    [Theory, InlineData("binary"), InlineData("multiclass"), InlineData("survival")]
    public void AnotherColumnThatHoldsAClassTogetherIsRefused(string task)
    {
        IDataView rows = Rows(row => row with { Number = row.Event ? -1 : row.Number });

        Assert.All(Uses(task, "Number", rows), use => AssertRefused("'Number' puts all 30 .* in one fold", use));
    }

    [Theory, InlineData("binary"), InlineData("multiclass"), InlineData("survival")]
    public void ARareClassInOneGroupStillFits(string task)
    {
        IDataView rows = Rows(row => row with { Event = row.Number == 0, Class = row.Number == 0 ? 1u : 0 });
        UniLassoOptions options = Options(task);
        options.SamplingKeyColumnName = "Number";

        ITransformer model = s_ml.CreateUniLassoTrainer(UniLassoMethod.UniLasso, options).Fit(rows);

        Assert.Contains(
            model.GetUniLassoReports()[^1].WarningDetails, warning => warning.Kind == UniLassoWarningKind.RareClass);
    }

    [Theory, MemberData(nameof(Tasks))]
    public void AMissingValueIsNamedWithItsRow(string task)
    {
        // The loader reads a key that is out of range as missing.
        IDataView rows = Rows(row => row.Time == 8 ? row with { Number = float.NaN, Text = "", Key = 99 } : row);

        foreach (string column in new[] { "Number", "Text", "Key" })
            Assert.All(Uses(task, column, rows), use => AssertRefused($"'{column}' is missing in row 7 ", use));
    }

    private static void AssertRefused(string message, Func<object> use) =>
        Assert.Matches(message, Assert.Throws<InvalidOperationException>(use).Message);

    private static string LabelOf(string task) =>
        task switch { "binary" => "Event", "multiclass" => "Class", _ => "Time" };

    private static UniLassoOptions Options(string task) => task switch
    {
        "regression" => new UniLassoRegressionTrainer.Options { LabelColumnName = LabelOf(task) },
        "poisson" => new UniLassoPoissonTrainer.Options { LabelColumnName = LabelOf(task) },
        "binary" => new UniLassoBinaryTrainer.Options { LabelColumnName = LabelOf(task) },
        "multiclass" => new UniLassoMulticlassTrainer.Options { LabelColumnName = LabelOf(task) },
        _ => new UniLassoSurvivalTrainer.Options(),
    };

    /// <summary>Every call that takes a fold column or a sampling key.</summary>
    private static IEnumerable<Func<object>> Uses(string task, string column, IDataView rows)
    {
        UniLassoOptions byFold = Options(task), byKey = Options(task);
        (byFold.FoldColumnName, byKey.SamplingKeyColumnName) = (column, column);
        yield return () => s_ml.CreateUniLassoTrainer(UniLassoMethod.UniLasso, byFold).Fit(rows);
        yield return () => s_ml.CreateUniLassoTrainer(UniLassoMethod.Lasso, byKey).Fit(rows);

        var comparison = new ComparisonOptions { LabelColumnName = LabelOf(task), SamplingKeyColumnName = column };
        yield return () => task switch
        {
            "regression" => s_ml.Regression.CompareTrainers(rows, null, comparison),
            "poisson" => s_ml.Regression.ComparePoissonTrainers(rows, null, comparison),
            "binary" => s_ml.BinaryClassification.CompareTrainers(rows, null, comparison),
            "multiclass" => s_ml.MulticlassClassification.CompareTrainers(rows, null, comparison),
            _ => s_ml.Survival().CompareTrainers(rows, null, comparison),
        };
        if (task == "survival")
            yield return () =>
                s_ml.Survival().CrossValidate(rows, s_ml.Survival().Trainers.Lasso(), samplingKeyColumnName: column);
    }

    private static IDataView Rows(Func<Row, Row>? change = null) => s_ml.Data.LoadFromEnumerable(Enumerable.Range(0, 60)
        .Select(
            i => new Row([MathF.Sin(i), i % 7], i + 1, i % 2 == 1, (uint)i % 2, i / 4, $"group {i / 4}", (uint)i / 4))
        .Select(change ?? (row => row)));

    private sealed record Row(
        [property: VectorType(2)] float[] Features,
        float Time,
        bool Event,
        [property: KeyType(2)] uint Class,
        float Number,
        string Text,
        [property: KeyType(15)] uint Key);
}
