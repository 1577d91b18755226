using System.Text.Json.Nodes;
using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>Covariates, offsets, penalties, strata and external scores, from their flags to the predictions.</summary>
public sealed class DesignTests : ToolTest
{
    private static readonly Sheet Houses = Sheet.Houses;

    [Fact]
    public void ExposureGivesRatesAndIsNeverFilledIn()
    {
        JsonNode result = FitJson(Case("exposure.csv"), $"--label claims --exposure years --out {Model}");

        var rows = Rows(Succeed("predict", Model, Write("young,years\n1,10\n1,30\n1,\n1,0\n")).Output);

        Assert.Equal("poisson", (string)result["task"]!);
        Assert.InRange(Slopes(result)["young"], 0.55, 0.75);
        Assert.Equal(1, Slopes(result)["log(years)"]);
        Assert.Equal(3 * Number(rows[0]["prediction"]), Number(rows[1]["prediction"]), 1e-4);
        Assert.Equal(["", ""], rows[2..].Select(row => row["prediction"]));
        Assert.InRange((double)Json("evaluate", Model, Case("exposure.csv"))["metrics"]!["poissonDeviance"]!, 0.5, 1.6);
    }

    [Theory]
    [InlineData("0", "--exposure w", "no exposure")]
    [InlineData("", "--exposure w", "needs an exposure")]
    [InlineData("", "--offset w", "needs an offset")]
    [InlineData("1.5", "--counts w", "--weights")]
    public void AnImpossibleValueIsRefusedWithItsPlace(string value, string flags, string reason) =>
        Run(["fit", Write(Houses.Set("w", (_, _) => "1").Set("w", 6, value).Text()), "--label", "price", .. flags.Split(' ')])
            .AssertFailed(1, "line 6, column 'w'", reason);

    [Fact]
    public void AnOffsetIsAsIfTakenFromTheLabel()
    {
        Sheet shifted = Houses.Set("price", (line, price) => $"{Number(price) - (line * line)}").Set("base", (line, _) => $"{-line * line}");

        var slopes = Slopes(FitJson(Write(shifted.Text()), "--label price --offset base --cv none"));

        Assert.All(Slopes(FitJson(Write(Houses.Text()), "--label price --cv none")), each => Assert.Equal(each.Value, slopes[each.Key], 0.5));
    }

    [Fact]
    public void CovariatesAreSourceColumnsAndStandApart()
    {
        JsonNode result = FitJson(Write(Houses.Text()), $"--label price --covariates Town,noise --out {Model}");
        var roles = result["fits"]![0]!["coefficients"]!.AsArray().ToLookup(each => (string)each!["role"]!, each => (string)each!["name"]!);
        double R2(JsonNode? accuracy, string model) => (double)accuracy![model]!["rSquared"]!;

        Assert.Equal(["noise", "town=Bern", "town=Chur"], roles["covariate"]);
        Assert.Equal(["area", "age"], roles["selected"]);
        Assert.InRange(R2(result["heldOut"], "covariatesOnlyMetrics"), -0.2, R2(result["heldOut"], "metrics") - 0.3);
        Assert.InRange(R2(Json("evaluate", Model, At("data.csv")), "covariatesOnlyMetrics"), 0.1, 0.6);
        Assert.Matches(@"(?s)noise \(covariate\).*Covariates only", Succeed("inspect", Model).Output);
        Run("fit", At("data.csv"), "--label", "price", "--covariates", "city").AssertFailed(1, "no column 'city' (--covariates)");
    }

    [Fact]
    public void PenaltyFlagsGiveTheLibrarysModel()
    {
        string path = Repository.Data("diabetes.csv");
        var ml = new MLContext();
        TextLoader.Column[] columns = [new("Features", DataKind.Single, 0, 9), new("Label", DataKind.Single, 10)];
        UniLassoReport expected = ml.Regression.Trainers.Lasso(new UniLassoRegressionTrainer.Options
        {
            L1Ratio = 0.5,
            PenaltyFactors = new Dictionary<string, double> { ["bmi"] = 20, ["age"] = 0.5 },
            EarlyStopping = true,
        }).Fit(ml.Data.CreateTextLoader(columns, ',', hasHeader: true, new MultiFileSource(path)).Load(path)).GetUniLassoReport();

        JsonNode result = FitJson(
            path, $"--label progression --method lasso --l1-ratio 0.5 --penalty-factors BMI=20,age=0.5 --early-stopping --out {Model}");

        Assert.Equal(expected.Coefficients.ToDictionary(each => each.Name, each => each.Value), Slopes(result));
        Assert.Equal(expected.Path.Count, ml.Model.Load(Model, out _).GetUniLassoReport().Path.Count);
    }

    [Theory]
    [InlineData("town=1000000")]
    [InlineData("town=Zürich=1000000,town=Bern=1000000,town=Chur=1000000")]
    public void APenaltyFactorNamesAColumnOrAFeature(string factors) => Assert.Equal(
        ["area", "age"], Slopes(FitJson(Write(Houses.Text()), $"--label price --ignore noise --penalty-factors {factors}")).Keys);

    [Fact]
    public void TiesStrataAndEntryTimesReachTheModelAndItsPredictions()
    {
        var random = new Random(5);
        string path = Write("x,centre,start,stop,died\n" + string.Concat(Enumerable.Range(0, 120).Select(i =>
        {
            int x = random.Next(-3, 4);
            int stop = 3 + (int)(-Math.Log(random.NextDouble()) * (i % 2 == 0 ? 5 : 15) * Math.Exp(-0.4 * x));
            return $"{x},{(i % 2 == 0 ? "A" : "B")},{i % 3},{stop},{(i % 7 == 0 ? 0 : 1)}\n";
        })));
        var ml = new MLContext();
        TextLoader.Column[] columns =
        [
            new("Features", DataKind.Single, [new TextLoader.Range(0, 0) { ForceVector = true }]), new("Centre", DataKind.String, 1),
            new("Start", DataKind.Single, 2), new("Time", DataKind.Single, 3), new("Event", DataKind.Boolean, 4),
        ];
        var options = new UniLassoSurvivalTrainer.Options { Ties = TieMethod.Efron, StrataColumnName = "Centre", EntryTimeColumnName = "Start" };
        UniLassoReport expected = ml.Survival().Trainers.UniLasso(options)
            .Fit(ml.Data.LoadFromTextFile(path, columns, ',', hasHeader: true)).GetUniLassoReport();
        const string Flags = "--time stop --event died --ties efron --strata centre --entry start";

        JsonNode result = FitJson(path, $"{Flags} --horizons 8 --out {Model}");
        ToolResult scored = Succeed("predict", Model, Write("x,centre\n1,A\n1,B\n1,C\n", "new.csv"));

        var rows = Rows(scored.Output);
        Assert.Equal(expected.Coefficients[0].Value, Slopes(result)["x"]);
        Assert.All(rows[..2], row => Assert.Equal(
            expected.GetSurvivalCurve(Number(row["score"]), row["centre"]).At(8), Number(row["survival_8"]), 1e-4));
        Assert.Equal("", rows[2]["survival_8"]);
        Assert.Contains("'C' did not occur in training", scored.Error);
        Assert.InRange((double)Json("evaluate", Model, path)["metrics"]!["harrellConcordance"]!, 0.6, 0.85);
        AssertAllCandidatesFinish(path, Flags);
    }

    [Fact]
    public void ScoresFromOneSiteGuideTheFitOfAnother()
    {
        string there = Write(Houses.Set("town", (line, town) => town == "Chur" ? "Basel" : town).Text(), "there.csv");
        Succeed("scores", there, "--label", "price", "--out", At("scores.csv"));
        FitJson(there, $"--label price --out {Model}");
        Succeed("scores", Model, "--out", At("again.csv"));
        var scores = ExternalScores.Load(At("scores.csv"));
        string flags = $"--label price --external-scores {At("scores.csv")}";

        JsonNode here = FitJson(Write(Houses.WithoutLines(2, 3, 4, 6, 7).Text()), flags);

        Assert.Equal(scores.Slopes, ExternalScores.Load(At("again.csv")).Slopes, (a, b) => Math.Abs((a / b) - 1) < 1e-12);
        Assert.Equal(("area", scores.Slopes[0]), (scores.Names![0], (double)here["fits"]![0]!["coefficients"]![0]!["univariateSlope"]!));
        AssertWarns(here, "'town=Basel'", "not features here");
        AssertAllCandidatesFinish(At("data.csv"), flags);
    }

    [Fact]
    public void CompareTakesTheDesignsFlags()
    {
        JsonNode board = AssertAllCandidatesFinish(
            Write(Houses.Set("n", (line, _) => $"{1 + (line % 2)}").Set("base", (line, _) => $"{line % 5}").Text()),
            "--label price --covariates town --offset base --counts n --auto-polish --l1-ratio 0.9 --early-stopping");

        Assert.Contains(board["candidates"]!.AsArray(), row => (string)row!["name"]! == "Auto-polished uniLasso");
    }

    private static JsonNode AssertAllCandidatesFinish(string path, string flags)
    {
        JsonNode board = Json(["compare", path, "--folds", "2", .. flags.Split(' ')]);
        Assert.All(board["candidates"]!.AsArray(), row => Assert.True((string)row!["status"]! == "completed", row.ToJsonString()));
        return board;
    }
}
