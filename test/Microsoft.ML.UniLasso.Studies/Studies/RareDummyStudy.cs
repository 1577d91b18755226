using MathNet.Numerics.Distributions;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>A Cox model of few events, where many rare dummies have none, so that their slopes are unbounded.</summary>
internal static class RareDummyStudy
{
    private const int Rows = 500, FreshRows = 20_000;

    public static void Run() => Results.Of(30, random =>
    {
        (Sample training, Sample test) = (Draw(Rows, random), Draw(FreshRows, random));
        return training.LassoAndUniLasso().SelectMany(fit => (Measurement[])
        [
            new(fit.Method, "concordance", 1 - TestErrors.Discordance(test, test.Scores(fit.Model))),
            new(fit.Method, "noise features", fit.Model.Coefficients.Count(c => c.Index > 1)),
        ]);
    }).Against(Fits.LassoRow, "concordance").Print("500 rows with about 45 events");

    /// <summary>Three normal features, of which two matter, and 57 dummies at 2%.</summary>
    private static Sample Draw(int rows, Random random)
    {
        float Feature(int slot) => slot < 3 ? (float)Normal.Sample(random, 0, 1) : random.NextDouble() < 0.02 ? 1 : 0;
        float[][] x = [.. Enumerable.Range(0, rows).Select(_ => Enumerable.Range(0, 60).Select(Feature).ToArray())];
        double[] deaths = Array.ConvertAll(x, row => Exponential.Sample(random, Math.Exp(0.6 * (row[0] - row[1]))));
        double[] ends = Array.ConvertAll(x, _ => 0.15 * random.NextDouble());
        float[] times = [.. deaths.Zip(ends, (death, end) => (float)Math.Min(death, end))];
        return new Sample(UniLassoFamily.Cox, x, times, [.. deaths.Zip(ends, (death, end) => death < end)]);
    }
}
