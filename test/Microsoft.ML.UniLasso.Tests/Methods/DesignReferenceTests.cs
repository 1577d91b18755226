using System.Text.Json;

namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>Covariates, offsets, penalty factors and the elastic net, against glmnet and glm.</summary>
public class DesignReferenceTests : MethodTests
{
    private static readonly UniLassoFamily[] s_families =
        [UniLassoFamily.Gaussian, UniLassoFamily.Binomial, UniLassoFamily.Poisson];

    public static TheoryData<UniLassoFamily> GlmFamilies => [.. s_families];

    public static TheoryData<UniLassoFamily, string> Cases
    {
        get
        {
            var cases = new TheoryData<UniLassoFamily, string>();
            foreach (string name in (string[])["covariates", "offset", "factors", "excluded", "elastic", "ridge",
                "all"])
                Array.ForEach(s_families, family => cases.Add(family, name));
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheLassoIsGlmnetsInEveryStore(UniLassoFamily family, string name)
    {
        var glmnet = new Glmnet(family, name, "designs");
        foreach (Route route in (Route[])[Route.Dense, Route.Sparse, Route.CoordinateDescent, Route.MomentRows])
        {
            glmnet.AssertAgrees(glmnet.Data.Fit(route, options =>
            {
                (options.Lambdas, options.ConvergenceTolerance) = (glmnet.Lambdas, 1e-12);
                Configure(options, name);
            }, UniLassoMethod.Lasso).Path);
        }

        UniLassoReport onDefaultGrid = glmnet.Data.Fit(options => Configure(options, name), UniLassoMethod.Lasso);
        Close.All([glmnet.Json.GetProperty("lambdaMax").GetDouble()], [onDefaultGrid.Path[0].Lambda], relative: 1e-4);
    }

    [Theory]
    [MemberData(nameof(GlmFamilies))]
    public void WithoutAPenaltyAnOffsetGivesGlmsFit(UniLassoFamily family)
    {
        var glm = new Glmnet(family, "glm", "designs");
        double[] expected = glm.Json.Deserialize<double[]>()!;
        UniLassoReport lasso = glm.Data.Fit(
            options => (options.OffsetFeature, options.Lambdas) = ("3", [0]), UniLassoMethod.Lasso);
        UniLassoReport allCovariates = glm.Data.Fit(
            options => (options.OffsetFeature, options.Covariates) = ("3", ["0", "1", "2", "4", "5", "6", "7"]));

        Close.Paths([expected, expected], [glm.Data.Scores(lasso), glm.Data.Scores(allCovariates)], 1e-4);
        UniLassoCoefficient offset = lasso.Coefficients.Single(c => c.Role == CoefficientRole.Offset);
        Assert.Equal((3, 1.0), (offset.Index, offset.Value));

        // A covariate's own slope is its coefficient in the covariates' model, which here is the whole model.
        Close.All(lasso.Coefficients.Select(c => c.Value), allCovariates.UnivariateSlopes, absolute: 1e-4);
    }

    private static void Configure(UniLassoOptions options, string name)
    {
        options.Covariates = name is "covariates" or "all" ? ["1", "Features[5]"] : null;
        options.OffsetFeature = name is "offset" or "all" ? "3" : null;
        options.L1Ratio = name switch { "elastic" or "all" => 0.4, "ridge" => 0, _ => 1 };
        options.PenaltyFactors = name switch
        {
            "factors" => new Dictionary<string, double> { ["0"] = 2, ["2"] = 0.25, ["6"] = 0 },
            "all" => new Dictionary<string, double> { ["0"] = 2, ["2"] = 0.25 },
            "excluded" => new Dictionary<string, double> { ["4"] = double.PositiveInfinity },
            _ => null,
        };
    }
}
