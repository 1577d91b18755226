using System.Text.Json.Nodes;

namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>Files on which a plain fit would mislead: each gets the right model, or advice that leads to it.</summary>
public sealed class StatisticsTests : ToolTest
{
    [Fact]
    public void NoiseInGroupsGivesNoFlatteringError()
    {
        JsonNode result = FitJson(Case("groups.csv"), "--label y --group patient");

        Assert.Equal("both-stages", (string)result["fits"]![0]!["crossValidation"]!["scheme"]!);
        Assert.InRange(Error(result), 0.9, 1.15);
        Assert.Empty(Slopes(result));
    }

    [Fact]
    public void ACostlySignConstraintNamesTheFlagThatMendsIt()
    {
        JsonNode plain = FitJson(Case("suppressor.csv"), "--label price");
        JsonNode polished = FitJson(Case("suppressor.csv"), $"--label price --auto-polish --out {Model}");

        AssertWarns(plain, "--auto-polish");
        Assert.InRange(Error(plain), 5, 7.5);
        Assert.InRange(Error(polished), 0.15, 0.3);
        Assert.True((bool)polished["fits"]![0]!["polished"]!);
        Assert.Contains((string)polished["fits"]![0]!["autoPolish"]!["reason"]!, Succeed("inspect", Model).Output);
    }

    [Fact]
    public void ADominantFeatureHidesNoOther() =>
        Assert.InRange((double)FitJson(Case("dominant.csv"), "--label y")["metrics"]!["rootMeanSquaredError"]!, 0.08, 0.15);

    [Theory]
    [InlineData("titanic-counts.csv", "Survived", "Freq")]
    [InlineData("counts.csv", "b", "w")]
    public void CountsGiveTheModelOfTheExpandedRows(string file, string label, string counts)
    {
        string[] lines = File.ReadAllLines(Case(file));
        int column = Array.IndexOf(lines[0].Split(','), $"\"{counts}\"");
        string expanded = Write(string.Join('\n', lines.Skip(1)
            .SelectMany(line => Enumerable.Repeat(line, (int)Number(line.Split(',')[column]))).Prepend(lines[0])));
        FitJson(expanded, $"--label {label} --ignore {counts} --cv none --out {Model}");
        double[] expected = Predictions(Case(file));

        FitJson(Case(file), $"--label {label} --counts {counts} --cv none --out {Model}");

        Assert.Equal(expected, Predictions(Case(file)), (first, second) => Math.Abs(first - second) < 2e-3);
        AssertWarns(FitJson(Case(file), $"--label {label} --weights {counts}"), $"--counts '{counts}'");
    }

    [Fact]
    public void TheTitanicsCountsShowTheEffectOfSex()
    {
        var slopes = Slopes(FitJson(Case("titanic-counts.csv"), "--label Survived --counts Freq"));

        Assert.InRange(slopes.GetValueOrDefault("Sex=Male") - slopes.GetValueOrDefault("Sex=Female"), -2.5, -2.1);
    }

    [Fact]
    public void DummiesWithoutEventsAreMostlyLeftOut()
    {
        var slopes = Slopes(FitJson(Case("cox-dummies.csv"), "--time time --event event"));

        Assert.InRange(slopes.Keys.Except(["x0", "x1"]).Count(), 0, 12);
        Assert.Contains("x0", slopes.Keys);
    }

    [Fact]
    public void ACoefficientThatTheDataDoNotBoundIsNamed() =>
        AssertWarns(FitJson(Case("cox-separated.csv"), "--time time --event event --method unireg"), "'x1'", "bound");

    [Theory]
    [InlineData("leak-sum.csv", "--label total", "web", "shop")]
    [InlineData("leak-survival.csv", "--time time --event dead", "cause")]
    public void ColumnsThatLeakTheLabelAreNamed(string file, string flags, params string[] columns)
    {
        string warning = Strings(FitJson(Case(file), flags)["warnings"]).Single(text => text.Contains("--ignore '"));

        Assert.Equal(columns.Order(), warning.Split("--ignore '")[1].Split('\'')[0].Split(',').Order());
    }

    [Fact]
    public void AComparisonNamesALeakToo() =>
        AssertWarns(
            Json("compare", Case("leak-survival.csv"), "--time", "time", "--event", "dead", "--folds", "2"),
            "--ignore 'cause'");

    [Fact]
    public void NoAdviceLeavesNothingToPredictFrom() =>
        Assert.DoesNotContain("--ignore", Succeed("fit", Case("zip.csv"), "--label", "price").Error);

    [Fact]
    public void AGroupThatFollowsTheLabelIsRefused()
    {
        Sheet graded = Sheet.Houses.Graded("cheap", "dear");

        Run("fit", Write(graded.Set("batch", (line, _) => graded.Lines[line - 1][^1]).Text()), "--label", "price", "--group", "batch")
            .AssertFailed(1, "--group column 'batch'", "lack a class");
    }
}
