namespace Microsoft.ML.UniLasso.Tests.Methods;

public class UniRegTests : MethodTests
{
    [Theory]
    [MemberData(nameof(Families))]
    public void IsGlmnetsFitWithoutAPenaltyWhateverTheGrid(UniLassoFamily family)
    {
        var glmnet = new Glmnet(family, "unireg");
        glmnet.AssertAgrees(glmnet.Fit(method: UniLassoMethod.UniReg).Path);
        foreach (double[]? grid in (double[]?[])[null, [0.05], [0]])
        {
            UniLassoReport report = glmnet.Fit(options =>
                (options.Lambdas, options.Selection) = (grid, LambdaSelection.OneStandardError), UniLassoMethod.UniReg);
            Assert.Equal(0, report.Lambda);
            Close.All(glmnet.Coefficients[^1].Where(c => c != 0), report.Coefficients.Select(c => c.Value), 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void WithMoreFeaturesThanRowsItIsTheLimitOfSmallPenalties(UniLassoFamily family) =>
        AssertIsLimit(Glmnet.Rows(family, wide: true), 1e-3);

    /// <summary>Here many models fit the rows exactly, and the path has to lead to the right one.</summary>
    [Fact]
    public void AmongExactFitsItIsTheLimitOfSmallPenalties()
    {
        UniLassoReport uniReg = AssertIsLimit(Simulate(1, 30, 2000, row => row[0]), 0.01);
        Assert.InRange(uniReg.Path[^1].DevianceExplained, 1 - 1e-6, 1);

        // A lasso needs no more features than rows. At λ = 0 a few more get coefficients the size of float32 rounding.
        Assert.InRange(uniReg.Coefficients.Count(c => Math.Abs(c.Value) > 1e-6), 1, 29);
    }

    private static UniLassoReport AssertIsLimit(Dataset data, double share)
    {
        UniLassoReport uniReg = data.Fit(options => (options.CrossValidation, options.FoldColumnName) =
            (CrossValidationScheme.None, null), UniLassoMethod.UniReg);
        UniLassoReport small = data.Fit(options =>
        {
            WithoutFolds(options);
            options.Lambdas = [1e-6 * uniReg.Path[0].Lambda];
        });

        Close.All(Effects(small), Effects(uniReg), share * Effects(small).Max(Math.Abs), what: "effect");
        Assert.Empty(uniReg.SignFlips);
        return uniReg;

        static double[] Effects(UniLassoReport report) =>
            [.. report.FeatureStandardDeviations.Select(
                (deviation, j) => deviation * report.Coefficients.Where(c => c.Index == j).Sum(c => c.Value))];
    }
}
