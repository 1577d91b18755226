namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>uniLasso, its ablations and the lasso against glmnet, in every family.</summary>
public class VariantTests : MethodTests
{
    private static readonly Dictionary<string, Action<UniLassoOptions>?> Variants = new()
    {
        ["unilasso"] = null,
        ["unilasso-unweighted"] = null,
        ["unilasso-wide"] = null,
        ["lasso"] = null,
        ["lasso-unweighted"] = null,
        ["lasso-wide"] = null,
        ["no-leave-one-out"] = options => options.LeaveOneOut = false,
        ["no-sign"] = options => (options.SignConstraint, options.UnivariateIterations) = (false, 30),
        ["no-magnitude"] = options => options.UseMagnitude = false,
        ["adaptive"] = options => options.LeaveOneOut = options.SignConstraint = false,
        ["ridge"] = options => options.UnivariateRidge = 0.25,
    };

    public static IEnumerable<object[]> Cases =>
        from family in Enum.GetValues<UniLassoFamily>() from name in Variants.Keys select new object[] { family, name };

    [Theory]
    [MemberData(nameof(Cases))]
    public void PathAndCrossValidationAgreeWithGlmnet(UniLassoFamily family, string variant)
    {
        var glmnet = new Glmnet(family, variant);
        glmnet.AssertAgrees(glmnet.Fit(Variants[variant],
            variant.StartsWith("lasso", StringComparison.Ordinal) ? UniLassoMethod.Lasso : UniLassoMethod.UniLasso)
                .Path);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void OnlyTheSignConstraintKeepsEverySign(UniLassoFamily family)
    {
        Dataset data = Glmnet.Rows(family);
        Assert.DoesNotContain(data.Fit().Path.SelectMany(point => point.Coefficients), c => c.IsSignFlipped);
        Assert.Contains(data.Fit(options => options.SignConstraint = false).SignFlips, flip => flip.Index == 1);
        Assert.Contains(data.Fit(method: UniLassoMethod.Lasso).SignFlips, flip => flip.Index == 1);
    }
}
