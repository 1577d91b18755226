using System.Text.Json.Nodes;

namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>Scripts rely on these names: the lists may grow, but nothing may leave them.</summary>
public sealed class JsonTests : ToolTest
{
    private const string Shared = "task label time event classes positive rows skippedRows numericColumns "
        + "categoricalColumns textColumns columnDecisions";

    private const string Accuracy = "rows events metrics featurelessMetrics covariatesOnlyMetrics confusionMatrix";

    [Fact]
    public void FitAndPredictHaveTheManualsProperties()
    {
        var result = Json("fit", Write(Sheet.Houses.Text()), "--label", "price", "--out", Model);
        var fit = result["fits"]![0]!;

        AssertHas(result, $"{Shared} requiredColumns horizons candidate fits heldOut test metrics plink warnings");
        AssertHas(result["columnDecisions"]![0], "name use covariate missing note unit origin");
        AssertHas(result["heldOut"], Accuracy);
        AssertHas(Json("evaluate", Model, At("data.csv")), $"{Accuracy} skippedRows task classes positive warnings");
        AssertHas(fit, "class method polished autoPolish featureCount lambda crossValidation intercept coefficients");
        AssertHas(fit["crossValidation"], "scheme folds metric error standardError");
        AssertHas(fit["coefficients"]![0], "name value role effect univariateSlope signFlipped");
        AssertHas(Json("predict", Model, At("data.csv")), "task positive rows columns predictions warnings");
    }

    [Fact]
    public void CompareHasTheManualsProperties()
    {
        var result = Json("compare", Write(Sheet.Houses.Text()), "--label", "price", "--folds", "2");
        var best = result["candidates"]![0]!;

        AssertHas(result, $"{Shared} folds seed metric higherIsBetter mostAccurate sparsest candidates saved warnings");
        AssertHas(best, "name status error metrics featuresUsed signFlips stability fitSeconds");
        AssertHas(best["metrics"], "meanSquaredError rootMeanSquaredError meanAbsoluteError rSquared");
        AssertHas(best["metrics"]![(string)result["metric"]!], "mean standardError");
    }

    private static void AssertHas(JsonNode? node, string names)
    {
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "cli.md"));

        Assert.Equal(names.Split(' ').Order(), node!.AsObject().Select(property => property.Key).Order());
        Assert.All(names.Split(' '), name => Assert.Matches($"[`.]{name}`", manual));
    }
}
