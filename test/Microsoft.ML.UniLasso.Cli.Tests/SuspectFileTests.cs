using System.Text.Json.Nodes;
using static Microsoft.ML.UniLasso.Cli.Tests.Sheet;

namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>Files that would fit without an error, but not as their author means.</summary>
public sealed class SuspectFileTests : ToolTest
{
    [Theory]
    [InlineData("-999", "--missing -999")]
    [InlineData("4100000", "line 9, column 'price'")]
    public void AFarLabelIsPointedOut(string value, string part) =>
        AssertWarns(Fit(Houses.Set("price", 9, value)), part);

    [Theory]
    [InlineData("")]
    [InlineData("P")]
    public void IdsWithAFewRowsEachAreNotLearnedByHeart(string prefix)
    {
        JsonNode result = Fit(Houses.Set("patient", (line, _) => $"{prefix}{line / 2}"));

        Assert.Equal("left-out", UseOf(result, "patient"));
        AssertWarns(result, "--group 'patient'");
    }

    [Fact]
    public void ATableOfFrequenciesIsPointedOut() =>
        AssertWarns(FitJson(Case("titanic-counts.csv"), "--label Survived"), "--counts 'Freq'");

    [Theory]
    [InlineData("time")]
    [InlineData("event")]
    public void SurvivalDataArePointedOut(string label) =>
        AssertWarns(FitJson(Case("cox-separated.csv"), $"--label {label}"), "--time 'time' --event 'event'");

    [Theory]
    [InlineData("m2,years,,,EUR")]
    [InlineData("How large?,How old?,Where?,How loud?,How dear?\nQ1,Q2,Q3,Q4,Q5")]
    [InlineData("---,:---,---:,---,---")]
    [InlineData("-----+-----+-----")]
    public void MoreLinesOfHeaderAreNotRows(string lines) =>
        Assert.Equal(Slopes(Fit(Houses)), Slopes(Fit(new Sheet([Houses.Lines[0], [lines], .. Houses.Lines[1..]]))));

    [Fact]
    public void AFirstRowOfWordsForMissingValuesIsNotAHeader() =>
        Run("fit", Write(Houses.Text().Replace("price\n", "price\nnone,none,Bern,none,none\n")), "--label", "price")
            .AssertFailed(1, "line 2", "--missing 'none'");

    [Fact]
    public void ADotIsMissing() => Assert.Equal(Slopes(Fit(Houses)), Slopes(Fit(Houses.Set("age", 5, "."))));

    [Fact]
    public void RowNamesNeedNoWarningButAnUnnamedFeatureDoes()
    {
        Sheet Unnamed(Func<int, string> value) =>
            Houses.Set("", (line, _) => value(line)).Select(["", .. Houses.Lines[0]]);

        Assert.DoesNotContain(Strings(Fit(Unnamed(line => $"{line}"))["warnings"]), text => text.Contains("Column 1"));
        AssertWarns(Fit(Unnamed(line => $"{line % 7}")), "Column 1 has no name");
    }

    [Fact]
    public void AConstantColumnIsLeftOutInTheTable() =>
        Assert.Equal("left-out", UseOf(Fit(Houses.Set("land", (_, _) => "CH")), "land"));

    [Fact]
    public void ManyNumbersAreNotOfferedAsCategories() => Assert.DoesNotContain(
        "--categorical", Run("fit", Write(Houses.Set("area", 30, "big").Text()), "--label", "price").Error);

    [Fact]
    public void MeasuringOnTheTrainingRowsIsPointedOut()
    {
        FitJson(Write(Houses.Text()), $"--label price --out {Model}");

        AssertWarns(Json("evaluate", Model, At("data.csv")), "flatter");
        Assert.Empty(Strings(Json("evaluate", Model, Write(Houses.WithoutLines(2).Text()))["warnings"]));
    }

    [Fact]
    public void AClassThatIsNeverPredictedIsPointedOut()
    {
        string data =
            Write(Houses.Set("fraud", (line, _) => line % 8 == 0 ? "yes" : "no").Select("age", "fraud").Text());

        Assert.Contains("No row is predicted as 'yes'", Succeed("fit", data, "--label", "fraud").Output);
    }

    [Fact]
    public void NorthAmericaIsPointedOutAmongRegions() =>
        AssertWarns(Fit(Houses.Set("town", (line, _) => line % 2 == 0 ? "NA" : "EMEA")), "--keep-na 'town'");

    [Fact]
    public void ANumberThatIsOrdinaryInMostColumnsIsNoPlaceholder()
    {
        Sheet sheet = Houses.Set("age", 9, "-99");
        AssertWarns(Fit(sheet), "--missing -99");
        for (int i = 0; i < 5; i++)
            sheet = sheet.Set($"g{i}", (line, _) => $"{(line * 7 % 23 * 11) - 132}");

        Assert.DoesNotContain(Strings(Fit(sheet)["warnings"]), text => text.Contains("--missing"));
    }

    private JsonNode Fit(Sheet sheet) => FitJson(Write(sheet.Text()), "--label price");
}
