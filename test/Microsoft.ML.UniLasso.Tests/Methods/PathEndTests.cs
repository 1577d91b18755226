namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>
/// Where a path ends: past the usual end while there is more to gain, or early once the error has turned.
/// </summary>
public class PathEndTests : MethodTests
{
    [Theory]
    [InlineData(UniLassoMethod.UniLasso, 500)]
    [InlineData(UniLassoMethod.UniLasso, 20_000)]
    [InlineData(UniLassoMethod.Lasso, 500)]
    public void ADominantFeatureDoesNotHideASmallOne(UniLassoMethod method, int rows)
    {
        Dataset data = Dominated(seed: 4, rows, correlation: 0.15f), test = Dominated(seed: 5, 500, correlation: 0.15f);
        UniLassoReport report = data.Fit(method: method);

        Assert.InRange(Math.Sqrt(ByHand.Deviance(test, test.Scores(report)) / test.RowCount), 0.09, 0.115);
    }

    [Fact]
    public void ASmallFeatureWhoseSignTheDominantOneReversesBringsAWarning()
    {
        UniLassoWarning? warning = Dominated(seed: 4, 500, correlation: -0.15f).Fit()
            .Warning(UniLassoWarningKind.SignConstraintCostly);
        Assert.InRange(warning!.Figures["errorWithFreeSigns"], 0.007, 0.014);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(200)]
    public void ASumIsPredictedExactly(int rows)
    {
        var random = new Random(1);
        float[][] x = [.. Enumerable.Range(0, rows).Select(_ => new float[] { random.Next(4), random.Next(4) })];
        UniLassoReport report = new Dataset(UniLassoFamily.Gaussian, x, [.. x.Select(row => row.Sum())]).Fit();

        Assert.Equal(9, new Dataset(UniLassoFamily.Gaussian, [[6, 3]], [0]).Scores(report)[0], 1e-3);
        Assert.NotNull(report.Warning(UniLassoWarningKind.LeaveOneOutTooNoisy));
    }

    [Fact]
    public void TheDefaultPathGoesOnWhileTheErrorFallsAndAGivenDepthWarns()
    {
        // One frequent word sets λ_max, and many rare ones matter too.
        var random = new Random(2);
        float[][] words = [.. Enumerable.Range(0, 500).Select(_ =>
            Enumerable.Range(0, 600).Select(j => random.NextDouble() < (j == 0 ? 0.5 : 0.02) ? 1f : 0).ToArray())];
        float[] labels = [.. words.Select(x => 12 * x[0] + 4 * x[1..30].Sum() + random.NextSingle())];
        var data = new Dataset(UniLassoFamily.Gaussian, words, labels);
        UniLassoReport usual = data.Fit(options => options.LambdaMinRatio = 0.01), deeper = data.Fit();

        Assert.Equal(99, usual.SelectedIndex);
        Assert.NotNull(usual.Warning(UniLassoWarningKind.ErrorStillFalling));
        Assert.InRange(deeper.SelectedIndex, 100, deeper.Path.Count - 1);
        Assert.InRange(Error(deeper), 0, 0.8 * Error(usual));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void EarlyStoppingGivesTheStartOfTheWholePathAndItsChoice(UniLassoFamily family)
    {
        Dataset data = Draw.Data(family, 120, 300, seed: 8);
        foreach (UniLassoMethod method in (UniLassoMethod[])[UniLassoMethod.UniLasso, UniLassoMethod.Lasso])
        {
            // Fits in step go on from one stretch to the next; the others start anew from their last point.
            UniLassoReport whole = Fit(Route.Dense, stops: false, method);
            AssertStartsAlike(whole, Fit(Route.Dense, stops: true, method));
            AssertStartsAlike(whole, Fit(Route.InStep, stops: true, method));
        }

        UniLassoReport Fit(Route route, bool stops, UniLassoMethod method) => data.Fit(
            route,
            options => (options.EarlyStopping, options.CrossValidation) = (stops, CrossValidationScheme.BothStages),
            method);

        void AssertStartsAlike(UniLassoReport whole, UniLassoReport stopped)
        {
            Assert.InRange(stopped.Path.Count, whole.SelectedIndex + 2, whole.Path.Count - 10);
            Assert.Equal(whole.SelectedIndex, stopped.SelectedIndex);
            Close.Paths(
                whole.Path.Take(stopped.Path.Count).Select(data.Scores), stopped.Path.Select(data.Scores), 1e-3);
            Close.All(
                whole.Path.Take(stopped.Path.Count).Select(point => point.CrossValidationError),
                stopped.Path.Select(point => point.CrossValidationError),
                relative: 2e-3);
        }
    }

    /// <summary>
    /// 100 x₀ + x₁ and a little noise. The correlation decides the sign of the second feature's own slope.
    /// </summary>
    private static Dataset Dominated(int seed, int rows, float correlation) =>
        Simulate(seed, rows, 6, z => 100 * z[0] + z[1] + correlation * z[0], noise: 0.1)
            .WithFeatures((z, _) => [z[0], z[1] + correlation * z[0], .. z[2..]]);

    private static double Error(UniLassoReport report) => report.Path[report.SelectedIndex].CrossValidationError;
}
