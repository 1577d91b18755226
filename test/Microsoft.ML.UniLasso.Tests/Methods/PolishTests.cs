namespace Microsoft.ML.UniLasso.Tests.Methods;

public class PolishTests : MethodTests
{
    [Theory]
    [MemberData(nameof(Families))]
    public void PathIsUniLassosUpToItsChoiceAndThenGlmnetsWithThatOffset(UniLassoFamily family)
    {
        Glmnet start = new(family, "unilasso"), polish = new(family, "polish");
        UniLassoReport report = start.Fit(options => (options.Polish, options.PolishLambdas) = (true, polish.Lambdas));
        int first = start.Curve().GetProperty("minIndex").GetInt32() + 1;
        int chosen = polish.Curve().GetProperty("minIndex").GetInt32();

        start.AssertAgrees(report.Unpolished!.Path);
        Assert.Equal([.. start.Lambdas[..first].Select(lambda => (lambda, false)),
            .. polish.Lambdas.Select(lambda => (lambda, true))],
            report.Path.Select(point => (point.Lambda, point.IsPolish)));
        Assert.Equal(report.Unpolished.Path.Take(first).Select(start.Data.Scores),
            report.Path.Take(first).Select(start.Data.Scores));
        polish.AssertAgrees(report.Path.Skip(first));
        Assert.Equal(first + chosen, report.SelectedIndex);

        int[] flips = [.. Enumerable.Range(0, start.Data.FeatureCount)
            .Where(j => polish.Coefficients[chosen][j] * report.UnivariateSlopes[j] < 0)];
        Assert.Contains(1, flips);
        Assert.Equal(flips, report.SignFlips.Select(flip => flip.Index));
        Assert.Empty(report.Unpolished.SignFlips);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void TheDefaultPolishStartsAtUniLassoAndExplainsWhatItsScoresDo(UniLassoFamily family)
    {
        Dataset data = Glmnet.Rows(family);
        UniLassoReport report = data.Fit(options => options.Polish = true);
        Close.All(data.Scores(report.Unpolished!).Select(
            score => score + report.Path.First(point => point.IsPolish).Intercept - report.Unpolished!.Intercept),
            data.Scores(report.Path.First(point => point.IsPolish)), 1e-6);
        Assert.Equal(
            1 - ByHand.Deviance(data, data.Scores(report)) / ByHand.Deviance(data, data.Scores(report.Path[0])),
            report.Path[report.SelectedIndex].DevianceExplained, 1e-5);
    }

    [Fact]
    public void OnTheCounterExampleThePolishRecoversTheLassosError()
    {
        Dataset test = Draw(0, 2000);
        double lasso = 0, polished = 0, plain = 0;
        foreach (Dataset training in Enumerable.Range(1, 20).Select(seed => Draw(seed, 100)))
        {
            UniLassoReport report = training.Fit(options => options.Polish = true);
            (lasso, polished, plain) = (lasso + Error(training.Fit(method: UniLassoMethod.Lasso)),
                polished + Error(report), plain + Error(report.Unpolished!));
        }

        Assert.InRange(polished / lasso, 0.9, 1.1);
        Assert.InRange(plain / lasso, 1.3, 2);

        double Error(UniLassoReport report) => ByHand.Deviance(test, test.Scores(report));
        static Dataset Draw(int seed, int rows) =>
            Simulate(seed, rows, 20, z => z[0] - 0.5 * (z[0] + z[1]), noise: 0.5)
                .WithFeatures((z, _) => [z[0], z[0] + z[1], .. z[2..]]);
    }
}
