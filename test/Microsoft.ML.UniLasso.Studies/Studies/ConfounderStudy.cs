using MathNet.Numerics.Distributions;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>Three strong confounders, which every feature reflects, and 10 true features among 300.</summary>
internal static class ConfounderStudy
{
    private const int Confounders = 3, Features = 300, Signals = 10;

    private static readonly string[] s_covariates = ["0", "1", "2"];

    public static void Run()
    {
        Compare(UniLassoFamily.Gaussian, 300, TestErrors.MeanSquared).Print("Regression, 300 rows, mean squared error");
        Compare(UniLassoFamily.Binomial, 600, (test, scores) => 2 * TestErrors.LogLoss(test, scores))
            .Print("Binary, 600 rows, deviance");
    }

    private static Results Compare(UniLassoFamily family, int rows, Func<Sample, double[], double> error) =>
        Results.Of(30, random =>
        {
            (Sample training, Sample test) = Draw(family, rows + 3000, random).Split(random, rows);
            (string Name, UniLassoReport Report)[] fits =
            [
                (Fits.LassoRow, training.Fit(UniLassoMethod.Lasso, options => options.Covariates = s_covariates)),
                (Fits.UniLassoRow, training.Fit(configure: options => options.Covariates = s_covariates)),
                ("uniLasso, confounders as features", training.Fit()),
            ];
            return fits.SelectMany(fit => (Measurement[])
            [
                new(fit.Name, Measures.Error, error(test, test.Scores(fit.Report.Chosen()))),
                new(fit.Name, "true features", fit.Report.Coefficients.Count(c => IsSignal(c.Index))),
                new(fit.Name, "false features", fit.Report.Coefficients.Count(c => c.Index >= Confounders + Signals)),
            ]);
        }).Against(Fits.LassoRow, Measures.Error);

    private static bool IsSignal(int slot) => slot is >= Confounders and < Confounders + Signals;

    /// <summary>A feature is noise plus the confounders, with loadings of standard deviation 0.4.</summary>
    private static Sample Draw(UniLassoFamily family, int rows, Random random)
    {
        double[] Normals(int count, double deviation) => [.. Normal.Samples(random, 0, deviation).Take(count)];
        double[][] loadings = [.. Enumerable.Range(0, Features).Select(_ => Normals(Confounders, 0.4))];
        double[] effects = [1.5, -1.5, 1.5, .. Enumerable.Range(0, Signals).Select(j => j % 2 == 0 ? 0.4 : -0.4)];
        float[] Row()
        {
            double[] z = Normals(Confounders, 1);
            IEnumerable<double> x =
                Normals(Features, 1).Zip(loadings, (noise, l) => noise + l[0] * z[0] + l[1] * z[1] + l[2] * z[2]);
            return [.. z.Concat(x).Select(value => (float)value)];
        }

        float[][] features = [.. Enumerable.Range(0, rows).Select(_ => Row())];
        double[] scores = Array.ConvertAll(features, row => row.Zip(effects, (x, effect) => x * effect).Sum());
        return Sample.Draw(family, features, scores, random);
    }
}
