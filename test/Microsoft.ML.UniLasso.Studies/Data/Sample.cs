using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>Rows in arrays. <paramref name="Y"/> is the label, the class or the survival time.</summary>
internal sealed record Sample(UniLassoFamily Family, float[][] X, float[] Y, bool[]? Events = null)
{
    /// <summary>A random part with <paramref name="trainingRows"/> rows, by default half, and the rest.</summary>
    public (Sample Training, Sample Test) Split(Random random, int? trainingRows = null)
    {
        int[] rows = [.. Enumerable.Range(0, Y.Length)];
        random.Shuffle(rows);
        int count = trainingRows ?? rows.Length / 2;
        return (Take(rows[..count]), Take(rows[count..]));
    }

    public Sample Take(int[] rows) => new(Family, [.. rows.Select(row => X[row])],
        [.. rows.Select(row => Y[row])], Events is null ? null : [.. rows.Select(row => Events[row])]);

    public double[] Scores(UniLassoPathPoint model) => Array.ConvertAll(X, row => model.Intercept + model.Coefficients.Sum(c => c.Value * row[c.Index]));

    /// <summary>The columns have the names that the trainers default to.</summary>
    public IDataView ToDataView(MLContext ml)
    {
        var schema = SchemaDefinition.Create(typeof(Row));
        schema[nameof(Row.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, X[0].Length);
        schema[nameof(Row.Flag)].ColumnName = Family == UniLassoFamily.Binomial ? "Label" : "Event";
        schema[nameof(Row.Number)].ColumnName = Family == UniLassoFamily.Gaussian ? "Label" : "Time";
        return ml.Data.LoadFromEnumerable(X.Select((row, i) => new Row { Features = row, Number = Y[i], Flag = Events?[i] ?? Y[i] == 1 }), schema);
    }

    private sealed class Row
    {
        public float[] Features { get; set; } = [];

        public float Number { get; set; }

        public bool Flag { get; set; }
    }
}
