namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>The number of steps and the ridge of the one-feature fits.</summary>
public class StageOneOptionTests : MethodTests
{
    [Theory]
    [InlineData(UniLassoFamily.Poisson, 1)]
    [InlineData(UniLassoFamily.Poisson, 2)]
    [InlineData(UniLassoFamily.Poisson, 100)]
    [InlineData(UniLassoFamily.Binomial, 1)]
    [InlineData(UniLassoFamily.Binomial, 2)]
    [InlineData(UniLassoFamily.Binomial, 100)]
    public void EachNumberOfStepsGivesWhatGlmDoes(UniLassoFamily family, int steps)
    {
        var glm = new Glmnet(family, "glm");
        double[][] lines = Reference.Table(glm.Json, $"{steps}");
        UniLassoReport report = glm.Data.Fit(options => options.UnivariateIterations = steps);

        // glm's first steps can give a weak feature the wrong sign. There, and only there, we take shortened steps
        // instead.
        int[] signs = Array.ConvertAll(Reference.Table(glm.Json, "100")[1], Math.Sign);
        int[] plain = [.. Enumerable.Range(0, signs.Length).Where(j => Math.Sign(lines[1][j]) == signs[j])];
        Assert.Equal(signs, report.UnivariateSlopes.Select(Math.Sign));
        Assert.InRange(plain.Length, signs.Length - 1, signs.Length);
        Close.All(
            plain.Select(j => lines[0][j]), plain.Select(j => report.UnivariateIntercepts[j]), 1e-7, 1e-6, "intercept");
        Close.All(plain.Select(j => lines[1][j]), plain.Select(j => report.UnivariateSlopes[j]), 1e-7, 1e-6, "slope");
    }

    [Theory]
    [InlineData(UniLassoFamily.Poisson)]
    [InlineData(UniLassoFamily.Binomial)]
    public void TheDefaultSlopesAreGlmsConvergedOnes(UniLassoFamily family)
    {
        var glm = new Glmnet(family, "glm");
        Close.All(Reference.Table(glm.Json, "100")[1], glm.Data.Fit().UnivariateSlopes, relative: 1e-3, what: "slope");
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void AConvergedSlopeBalancesTheLikelihoodAgainstTheRidge(UniLassoFamily family)
    {
        Dataset data = Glmnet.Rows(family);
        foreach (double ridge in (double[])[0, 0.25, 10])
        {
            UniLassoReport report = data.Fit(
                options => (options.UnivariateIterations, options.UnivariateRidge) = (100, ridge));
            Close.All(
                report.UnivariateSlopes.Select(slope => ridge * slope), report.UnivariateSlopes.Select((slope, j) =>
                ByHand.Gradient(data, [.. data.Column(j).Select(x => report.UnivariateIntercepts[j] + slope * x)],
                    data.Column(j))), 1e-5, what: "gradient");
        }
    }

    [Theory]
    [InlineData(UniLassoFamily.Binomial)]
    [InlineData(UniLassoFamily.Poisson)]
    [InlineData(UniLassoFamily.Cox)]
    public void OnASkewedFeatureFurtherStepsNeverLowerTheLikelihood(UniLassoFamily family)
    {
        Dataset data = Glmnet.Rows(family).WithFeatures((row, _) => [MathF.Exp(3 * row[0])]);
        double[] deviances = [.. Enumerable.Range(3, 10).Select(steps =>
        {
            UniLassoReport report = data.Fit(
                options => (options.UnivariateIterations, options.NumberOfLambdas) = (steps, 1));
            return ByHand.Deviance(
                data, [.. data.Column(0).Select(x => report.UnivariateIntercepts[0] + report.UnivariateSlopes[0] * x)]);
        })];
        Assert.All(deviances.Zip(deviances.Skip(1)), pair => Assert.InRange(pair.Second, 0, pair.First * (1 + 1e-12)));
        Assert.True(deviances[^1] < deviances[0]);
    }
}
