using MathNet.Numerics.Distributions;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Seeded data for property tests.</summary>
internal static class Draw
{
    public static TheoryData<UniLassoFamily> Families => [.. Enum.GetValues<UniLassoFamily>()];

    /// <summary>Correlated features on various scales, of which <paramref name="density"/> are not 0; the first five matter.</summary>
    public static Dataset Data(UniLassoFamily family, int rows, int features, int seed, double density = 1)
    {
        var random = new Random(seed);
        double[] scales = [.. Enumerable.Range(0, features).Select(_ => Math.Exp(Gauss()))];
        float[][] x = new float[rows][];
        float[] y = new float[rows];
        bool[] events = new bool[rows];
        for (int i = 0; i < rows; i++)
        {
            x[i] = new float[features];
            double common = Gauss(), eta = 0;
            for (int j = 0; j < features; j++)
            {
                double value = random.NextDouble() < density ? Gauss() + 0.6 * common + 0.5 : 0;
                x[i][j] = (float)(scales[j] * value);
                eta += j < 5 ? (j % 2 == 0 ? 0.5 : -0.4) * value / Math.Sqrt(Math.Max(density, 0.2)) : 0;
            }

            events[i] = random.NextDouble() < 0.7;
            y[i] = family switch
            {
                UniLassoFamily.Gaussian => (float)(3 + eta + Gauss()),
                UniLassoFamily.Binomial => random.NextDouble() < 1 / (1 + Math.Exp(0.5 - 1.5 * eta)) ? 1 : 0,
                UniLassoFamily.Poisson => MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(0.5 * eta)),
                _ => (float)Math.Ceiling(50 * Exponential.Sample(random, Math.Exp(eta))),
            };
        }

        return new Dataset(family, x, y) { Events = family == UniLassoFamily.Cox ? events : null }.WithFolds(4);

        double Gauss() => Normal.Sample(random, 0, 1);
    }

    public static Plain Plain(this Dataset data) => new(data.Family, [.. data.Y.Select(label => (double)label)], data.Events, data.Shares);
}
