namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>The warning that the error of the paper's scheme is too low.</summary>
public class WideWarningTests : MethodTests
{
    [Theory]
    [InlineData(300, 1000, false)]
    [InlineData(100, 10_000, true)]
    [InlineData(30, 299, false)]
    [InlineData(30, 300, true)]
    public void StartsAtTenFeaturesPerRow(int rows, int features, bool expected) =>
        Assert.Equal(expected, Warns(Simulate(1, rows, features)));

    [Theory]
    [MemberData(nameof(Families))]
    public void AppliesToEveryFamily(UniLassoFamily family)
    {
        float[][] features = Simulate(1, 45, 450).X;
        Assert.True(Warns(Glmnet.Rows(family, wide: true).WithFeatures((_, i) => features[i])));
    }

    [Fact]
    public void IsGivenOnlyWhereLabelsReachTheFolds()
    {
        Dataset data = Simulate(1, 30, 300);
        Assert.True(Warns(data, options => options.Polish = true));
        Assert.True(Warns(data, options => options.LeaveOneOut = false));
        Assert.False(Warns(data, options => options.CrossValidation = CrossValidationScheme.BothStages));
        Assert.False(Warns(data, options => options.CrossValidation = CrossValidationScheme.None));
        Assert.False(
            Warns(data, options => options.ExternalScores = ExternalScores.FromIndices(Enumerable.Repeat(1.0, 300))));
        Assert.False(Warns(data, method: UniLassoMethod.Lasso));
    }

    [Fact]
    public void ConstantFeaturesDoNotCount() =>
        Assert.False(Warns(Simulate(1, 30, 100).WithFeatures((row, _) => [.. row, .. new float[500]])));

    private static bool Warns(Dataset data, Action<UniLassoOptions>? configure = null,
        UniLassoMethod method = UniLassoMethod.UniLasso) => data.Fit(options =>
    {
        (options.NumberOfLambdas, options.CrossValidation) = (2, CrossValidationScheme.SecondStage);
        configure?.Invoke(options);
    }, method).Warnings.Any(warning => warning.Contains("CrossValidationScheme.BothStages", StringComparison.Ordinal));
}
