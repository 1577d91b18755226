using System.Text.Json;
using static Microsoft.ML.UniLasso.Tests.Reference;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Ties, strata and entry times against R, from test/reference/glmnet/make-survival.R.</summary>
public sealed class CoxReferenceTests
{
    private static readonly JsonElement s_json = JsonDocument
        .Parse(File.ReadAllText(Path.Combine(Repository.Root, "test", "reference", "glmnet", "survival.json")))
        .RootElement;

    private static readonly string[] s_designs = ["plain", "strata", "entry", "strata-entry"];

    public static TheoryData<string> Designs => [.. s_designs];

    public static IEnumerable<object[]> DesignsAndTies =>
        s_designs.SelectMany(_ => new[] { "breslow", "efron" }, (design, ties) => new object[] { design, ties });

    [Theory, MemberData(nameof(DesignsAndTies))]
    public void WithoutAPenaltyTheModelIsThatOfCoxphAndSurvfit(string design, string ties)
    {
        JsonElement expected = s_json.GetProperty(ties).GetProperty(design);
        Cohort cohort = Load($"{design} {ties}");
        double[] horizons = Numbers(s_json.GetProperty("rows"), "horizons");

        ITransformer model = cohort.Train(UniLassoMethod.Lasso, options =>
            (options.Lambdas, options.CrossValidation, options.FoldColumnName) = ([0], CrossValidationScheme.None,
                null));
        UniLassoReport report = Scoring.Reload(model).GetUniLassoReport();

        Close.All(Numbers(expected, "coefficients"), report.Coefficients.Select(c => c.Value), absolute: 1e-5);
        Close.All(Numbers(expected, "slopes"), report.UnivariateSlopes, absolute: 1e-5, what: "slope");
        foreach ((double[] hazards, int stratum) in Table(expected, "hazards").Select((row, index) => (row, index)))
        {
            BaselineHazard baseline = cohort.HasStrata
                ? report.GetBaselineHazard($"{stratum}")
                : report.BaselineHazard!;
            Close.All(hazards, horizons.Select(baseline.At), relative: 1e-4, what: $"hazard of stratum {stratum}");
        }

        SurvivalMetrics metrics = TrainerCase.Ml.Survival().Evaluate(
            model.Transform(cohort.View()),
            exampleWeightColumnName: "Weight",
            options: new()
            {
                StrataColumnName = report.StrataColumnName,
                EntryTimeColumnName = report.EntryTimeColumnName
            });
        Assert.Equal(expected.GetProperty("concordance").GetDouble(), metrics.HarrellConcordance, 1e-7);
    }

    [Fact]
    public void WithAnOffsetTheProbabilitiesAreThoseOfSurvfit()
    {
        JsonElement expected = s_json.GetProperty("withOffset");
        Cohort cohort = Load("strata entry efron");

        ITransformer model = Scoring.Reload(cohort.Train(UniLassoMethod.Lasso, options =>
        {
            (options.Lambdas, options.OffsetFeature) = ([0], "6");
            options.Horizons = Numbers(s_json.GetProperty("rows"), "horizons");
        }));

        IEnumerable<double> coefficients = model.GetUniLassoReport().Coefficients.Select(c => c.Value);
        Close.All(Numbers(expected, "coefficients"), coefficients, absolute: 1e-5);
        IDataView scored = model.Transform(TrainerCase.Ml.Data.TakeRows(cohort.View(), 3));
        double[] survival = [.. Table(expected, "survival").SelectMany(row => row)];
        Scoring.AssertClose(survival, Scoring.Values(scored, "SurvivalProbability"));
    }

    [Theory, MemberData(nameof(Designs))]
    public void TheLassoFollowsGlmnet(string design) =>
        AssertPath(s_json.GetProperty("lasso").GetProperty(design), design);

    [Theory, InlineData("covariates"), InlineData("offset"), InlineData("factors"), InlineData("elastic")]
    public void TheLassoFollowsGlmnetWithEachOptionAlone(string option) =>
        AssertPath(s_json.GetProperty("oneOption").GetProperty(option), "plain", option);

    [Theory, MemberData(nameof(Designs))]
    public void TheLassoFollowsGlmnetWithAllOptionsTogether(string design) => AssertPath(
        s_json.GetProperty("allOptions").GetProperty(design), design, "covariates", "offset", "factors", "elastic");

    private static void AssertPath(JsonElement expected, string design, params string[] used)
    {
        var factors = new Dictionary<string, double> { ["1"] = 2, ["2"] = 0.5 };
        foreach (bool sparse in new[] { false, true })
        {
            UniLassoReport report = Load(design).Fit(UniLassoMethod.Lasso, options =>
            {
                options.Lambdas = Numbers(expected, "lambdas");
                options.Covariates = used.Contains("covariates") ? ["0"] : null;
                options.OffsetFeature = used.Contains("offset") ? "6" : null;
                options.PenaltyFactors = used.Contains("factors") ? factors : null;
                options.L1Ratio = used.Contains("elastic") ? 0.6 : 1;
            }, sparse);

            Assert.Equal(Numbers(expected, "lambdas"), report.Path.Select(point => point.Lambda));
            foreach ((double[] coefficients, UniLassoPathPoint point) in Table(expected, "coefficients")
                .Zip(report.Path))
            {
                var actual = coefficients.Select(
                    (_, slot) => point.Coefficients.Where(c => c.Index == slot).Sum(c => c.Value));
                Close.All(coefficients, actual, absolute: 1e-4, what: $"At λ {point.Lambda}, coefficient");
            }
        }
    }

    private static Cohort Load(string design)
    {
        JsonElement rows = s_json.GetProperty("rows");
        float Cell(string column, int row) => rows.GetProperty(column)[row].GetSingle();
        return new Cohort([.. Table(rows, "x").Select((x, row) =>
            new Subject(Array.ConvertAll(x, value => (float)value), Cell("time", row), Cell("event", row) == 1)
            {
                Entry = Cell("entry", row),
                Centre = $"{Cell("stratum", row)}",
                Weight = Cell("weight", row),
                Fold = row % 5,
            })], design);
    }
}
