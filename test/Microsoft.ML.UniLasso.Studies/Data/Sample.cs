using MathNet.Numerics.Distributions;
using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>Rows in arrays. <paramref name="Y"/> is the label, the class or the survival time.</summary>
internal sealed record Sample(UniLassoFamily Family, float[][] X, float[] Y, bool[]? Events = null)
{
    public const string GroupColumn = nameof(Row.Group);

    /// <summary>This many neighbouring rows make a group.</summary>
    public int GroupSize { get; init; } = 1;

    /// <summary>Whether the trainer gets sparse vectors.</summary>
    public bool IsSparse { get; init; }

    /// <summary>
    /// Outcomes for true scores: with noise of variance 1, by the logistic model, or as exponential times, of which
    /// about 30% are censored.
    /// </summary>
    public static Sample Draw(UniLassoFamily family, float[][] x, double[] scores, Random random)
    {
        double[] outcomes = Array.ConvertAll(scores, score => family switch
        {
            UniLassoFamily.Gaussian => Normal.Sample(random, score, 1),
            UniLassoFamily.Binomial => random.NextDouble() < 1 / (1 + Math.Exp(-score)) ? 1 : 0,
            _ => Exponential.Sample(random, Math.Exp(score)),
        });
        if (family != UniLassoFamily.Cox)
            return new Sample(family, x, Array.ConvertAll(outcomes, y => (float)y));
        double[] ends = Array.ConvertAll(scores, _ => Exponential.Sample(random, 0.3));
        float[] times = [.. outcomes.Zip(ends, (time, end) => (float)Math.Min(time, end))];
        return new Sample(family, x, times, [.. outcomes.Zip(ends, (time, end) => time <= end)]);
    }

    /// <summary>A random part with <paramref name="trainingRows"/> rows, by default half, and the rest.</summary>
    public (Sample Training, Sample Test) Split(Random random, int? trainingRows = null)
    {
        int[] rows = [.. Enumerable.Range(0, Y.Length)];
        random.Shuffle(rows);
        int count = trainingRows ?? rows.Length / 2;
        return (Take(rows[..count]), Take(rows[count..]));
    }

    public Sample Take(int[] rows)
    {
        T[] Pick<T>(T[] values) => Array.ConvertAll(rows, row => values[row]);
        return new Sample(Family, Pick(X), Pick(Y), Events is null ? null : Pick(Events));
    }

    public double[] Scores(UniLassoPathPoint model) =>
        Array.ConvertAll(X, row => model.Intercept + model.Coefficients.Sum(c => c.Value * row[c.Index]));

    /// <summary>The columns have the names that the trainers default to.</summary>
    public IDataView ToDataView(MLContext ml)
    {
        var schema = SchemaDefinition.Create(typeof(Row));
        schema[nameof(Row.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, X[0].Length);
        schema[nameof(Row.Flag)].ColumnName = Family == UniLassoFamily.Binomial ? "Label" : "Event";
        schema[nameof(Row.Number)].ColumnName = Family == UniLassoFamily.Gaussian ? "Label" : "Time";
        IEnumerable<Row> rows = X.Select((row, i) => new Row
        {
            Features = ToVector(row),
            Number = Y[i],
            Flag = Events?[i] ?? Y[i] == 1,
            Group = i / GroupSize,
        });
        return ml.Data.LoadFromEnumerable(rows, schema);
    }

    private VBuffer<float> ToVector(float[] row)
    {
        if (!IsSparse)
            return new VBuffer<float>(row.Length, row);
        int[] slots = [.. Enumerable.Range(0, row.Length).Where(slot => row[slot] != 0)];
        return new VBuffer<float>(row.Length, slots.Length, Array.ConvertAll(slots, slot => row[slot]), slots);
    }

    private sealed class Row
    {
        public VBuffer<float> Features { get; set; }

        public float Number { get; set; }

        public bool Flag { get; set; }

        public int Group { get; set; }
    }
}
