using MathNet.Numerics.Distributions;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>Independent features, so that fresh rows need only those that the truth or the model uses.</summary>
/// <param name="Name">For a table's title.</param>
/// <param name="Rows">The number of training rows.</param>
/// <param name="Effects">The true coefficient of every feature.</param>
/// <param name="Feature">Draws one value of a feature.</param>
internal sealed record IndependentDesign(string Name, int Rows, double[] Effects, Func<int, Random, double> Feature)
{
    private const int FreshRows = 4000;

    // The rows of a group share this much of each feature's variance, and an effect of variance 1.
    private const double GroupShare = 0.8;

    public static IndependentDesign Groups { get; } =
        new("100 groups of 5 rows, 200 features", 500, FirstEffects(200, 3, 0.5), Gauss) { GroupSize = 5 };

    /// <summary>Words by Zipf's law, about 20 to a text. Every fifth of the first 200 has an effect.</summary>
    public static IndependentDesign Text { get; } = new(
        "500 texts of 5,000 words",
        500,
        [.. Enumerable.Range(0, 5000).Select(word => word < 200 && word % 5 == 0 ? 1.5 - 3 * (word % 2) : 0)],
        (word, random) => random.NextDouble() < 3.2 / (word + 10) ? 1 : 0)
    {
        IsSparse = true,
    };

    private int GroupSize { get; init; } = 1;

    private bool IsSparse { get; init; }

    public static IndependentDesign Wide(int signals) =>
        new($"100 × 10,000, {signals} signals", 100, FirstEffects(10_000, signals, 1), Gauss);

    public Sample Training(UniLassoFamily family, Random random)
    {
        float[][] x = new float[Rows][];
        double[] scores = new double[Rows];
        for (int first = 0; first < Rows; first += GroupSize)
        {
            double[] shared = [.. Effects.Select((_, slot) => Feature(slot, random))];
            double level = GroupEffect(random);
            double Value(double common, int slot) => GroupSize == 1
                ? common
                : Math.Sqrt(GroupShare) * common + Math.Sqrt(1 - GroupShare) * Feature(slot, random);
            for (int row = first; row < first + GroupSize; row++)
            {
                x[row] = [.. shared.Select((common, slot) => (float)Value(common, slot))];
                scores[row] = level + x[row].Zip(Effects, (value, effect) => value * effect).Sum();
            }
        }

        return Sample.Draw(family, x, scores, random) with { GroupSize = GroupSize, IsSparse = IsSparse };
    }

    /// <summary>The outcomes of fresh rows, each from a group of its own, and the model's scores for them.</summary>
    public (Sample Outcomes, double[] Scores) Fresh(UniLassoFamily family, UniLassoPathPoint model, Random random)
    {
        var fitted = model.Coefficients.ToDictionary(c => c.Index, c => c.Value);
        double[] truths = [.. Enumerable.Range(0, FreshRows).Select(_ => GroupEffect(random))];
        double[] scores = Array.ConvertAll(truths, _ => model.Intercept);
        foreach (int slot in Enumerable.Range(0, Effects.Length).Where(slot => Effects[slot] != 0).Union(fitted.Keys))
        {
            double coefficient = fitted.GetValueOrDefault(slot);
            for (int row = 0; row < FreshRows; row++)
            {
                double value = Feature(slot, random);
                truths[row] += Effects[slot] * value;
                scores[row] += coefficient * value;
            }
        }

        return (Sample.Draw(family, [], truths, random), scores);
    }

    private static double Gauss(int slot, Random random) => Normal.Sample(random, 0, 1);

    private static double[] FirstEffects(int count, int signals, double size) =>
        [.. Enumerable.Range(0, count).Select(slot => slot < signals ? size : 0)];

    private double GroupEffect(Random random) => GroupSize == 1 ? 0 : Normal.Sample(random, 0, 1);
}
