using System.Text.Json.Nodes;

namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>What the tool makes of a column, and the flags that override it.</summary>
public sealed class ColumnTests : ToolTest
{
    private static readonly Sheet Houses = Sheet.Houses;

    [Fact]
    public void CodesThatMostlyDifferAreLeftOut()
    {
        JsonNode result = FitJson(Case("mixed-code.csv"), "--label ok");

        Assert.Equal("left-out", UseOf(result, "ticket"));
        AssertWarns(result, "'ticket' is left out");
    }

    [Fact]
    public void ARowIdIsLeftOutAndTheModelRemembersWhy()
    {
        JsonNode result = FitJson(Case("id-sorted.csv"), $"--label case --out {Model}");

        ToolResult inspected = Succeed("inspect", Model, "--report", At("fit.html"));

        Assert.Equal(["x"], Strings(result["numericColumns"]));
        Assert.Contains("--numeric 'id'", inspected.Error);
        Assert.Matches(@"\| id +\| left out +\| +\| a row id", inspected.Output);
        Assert.Contains("looks like a row id", File.ReadAllText(At("fit.html")));
        Assert.Contains("id", Slopes(FitJson(Case("id-sorted.csv"), "--label case --numeric id")).Keys);
    }

    [Theory]
    [InlineData("year", "number")]
    [InlineData("dose_mg", "number")]
    [InlineData("X", "left-out")]
    [InlineData("subject", "left-out")]
    public void NumbersThatCountTheRowsAreAnIdUnlessTheNameIsAScale(string name, string use) =>
        Assert.Equal(use, UseOf(Fit(Houses.Set(name, (line, _) => $"{1980 + line}")), name));

    [Theory]
    [InlineData("store_id", "11,12,47", "categories")]
    [InlineData("zip", "94105,10001,30301", "categories")]
    [InlineData("children", "0,1,2,3+", "categories")]
    [InlineData("dose", "10 mg,20 mg", "categories")]
    [InlineData("class", "1st,2nd,3rd", "categories")]
    [InlineData("fee", "$5,$10,0", "number")]
    [InlineData("answer", "I agree with that,I do not know", "categories")]
    public void FewValuesAreReadByWhatTheyMean(string name, string values, string use)
    {
        string[] cells = values.Split(',');

        Assert.Equal(use, UseOf(Fit(Houses.Set(name, (line, _) => cells[line % cells.Length])), name));
    }

    [Fact]
    public void PostalCodesAreCategoriesInAnySpelling()
    {
        string unnamed = Write(File.ReadAllText(Case("zip.csv")).Replace("zip,", "code,", StringComparison.Ordinal));

        JsonNode result = FitJson(unnamed, $"--label price --out {Model}");

        Assert.InRange(Error(result), 20, 60);
        AssertWarns(result, "'02139' starts with a zero", "--numeric");
        Assert.Equal(Predictions(Write("code,area\n02139,57\n")), Predictions(Write("code,area\n2139,57\n")));
    }

    [Fact]
    public void MissingCellsAreCountedAndMayBeSelected()
    {
        string file = Case("missing-numeric.csv");
        int missing = File.ReadLines(file).Count(line => line.StartsWith(','));

        JsonNode result = FitJson(file, $"--label default --out {Model}");

        Assert.Equal(missing, (int)result["columnDecisions"]![0]!["missing"]!);
        Assert.True(Slopes(result)["income is missing"] > 2);
        Assert.Contains("income", Strings(result["requiredColumns"]));
        Assert.Equal([true, false], Predictions(Write("income,age\n,40\n50,40\n")).Select(chance => chance > 0.5));
        Assert.DoesNotContain("income is missing", Slopes(FitJson(file, "--label default --no-missing-features")).Keys);
    }

    [Fact]
    public void NaIsMissingWithAWarningUnlessItIsKept()
    {
        string[] regions = ["EU", "NA", "APAC"];
        string file = Write(Houses.Set("town", (line, _) => regions[(line - 2) % 3]).Text());

        JsonNode missing = FitJson(file, $"--label price --out {Model}");
        double[] predictions = Predictions(Write("area,age,town,noise\n50,3,NA,0\n50,3,Mars,0\n", "new.csv"));
        JsonNode kept = FitJson(file, $"--label price --keep-na town --out {Model}");

        AssertWarns(missing, "--keep-na 'town'");
        Assert.InRange(Slopes(kept)["town=NA"], 700, 1100);
        Assert.Equal(Slopes(kept)["town=NA"], Slopes(missing)["town is missing"], 0.01);
        Assert.Equal(Slopes(missing)["town is missing"], predictions[0] - predictions[1], 0.01);
        Assert.Equal(predictions[0], Predictions(At("new.csv"))[0], 0.01);
    }

    [Fact]
    public void APlaceholderIsPointedOut() => AssertWarns(Fit(Houses.Set("age", 9, "-999")), "'age'", "--missing -999");

    [Fact]
    public void OneUnitThroughoutIsRead()
    {
        JsonNode prices = FitJson(Case("currency.csv"), "--label price");
        JsonNode rates = FitJson(Case("percent.csv"), $"--label y --out {Model}");

        Assert.Equal("regression", (string)prices["task"]!);
        Assert.InRange(Slopes(prices)["area"], 950, 1050);
        Assert.InRange(Slopes(rates)["rate"], 9, 11);
        Assert.Contains("5 is 5%", Succeed("predict", Model, Write("rate\n0.192\n")).Error);
        Run("predict", Model, Write("rate\n$19\n")).AssertFailed(1, "line 2", "the unit '%'");
    }

    [Theory]
    [InlineData("({0})")]
    [InlineData("{0}-")]
    [InlineData("(${0})")]
    [InlineData("-${0}")]
    [InlineData("$ ({0})")]
    public void AnAccountantsMinusIsRead(string format)
    {
        Sheet Negated(string how) => Houses.Set("area", (line, area) => line % 2 == 0 ? string.Format(null, how, area) : area);

        Assert.Equal(Fit(Negated("-{0}"), "--cv none")["fits"]!.ToJsonString(), Fit(Negated(format), "--cv none")["fits"]!.ToJsonString());
    }

    [Fact]
    public void AllBadColumnsAreNamedAtOnce() => Run("fit", Case("two-words.csv"), "--label", "y")
        .AssertFailed(1, "line 11, column 'b': '-'", "column 'c': 'unknown'");

    [Fact]
    public void AMostlyUnknownColumnOfAmountsDoesNotBecomeCategories() =>
        Run("fit", Write(Houses.Set("area", (line, area) => line > 17 ? "unknown" : area).Text()), "--label", "price")
            .AssertFailed(1, "--missing 'unknown'");

    [Fact]
    public void ClassCodesWithAGapGetAWarning() =>
        AssertWarns(FitJson(Case("class-codes-gap.csv"), "--label type"), "1, 2, 3, 5", "--task multiclass");

    [Fact]
    public void AnUnclearEventListsItsValues()
    {
        int twos = File.ReadLines(Case("status12.csv")).Count(line => line.EndsWith(",2", StringComparison.Ordinal));

        Run("fit", Case("status12.csv"), "--time", "time", "--event", "status")
            .AssertFailed(1, $"'1' in {60 - twos} rows, '2' in {twos} rows", "--positive");
    }

    [Fact]
    public void FreeTextBecomesWords()
    {
        JsonNode result = FitJson(Case("reviews.csv"), $"--label good --out {Model}");

        double[] chances = Predictions(Write("text\n\"So,LOVELY!\"\nan awful thing\n"));

        Assert.True(Slopes(result)["text: lovely"] > 0);
        Assert.Equal(["text"], Strings(result["textColumns"]));
        Assert.Equal([true, false], chances.Select(chance => chance > 0.5));
    }

    [Fact]
    public void TextWithoutACommonWordAddsNothing()
    {
        Sheet sheet = Houses.Set("note", (line, _) => $"a{line} b{line} c{line}").Set("tag", (line, _) => $"{Houses.Lines[line - 1][2]} x{line}");

        JsonNode result = Fit(sheet, $"--ignore town --text tag --out {Model}");

        Assert.Equal(Slopes(Fit(Houses))["town=Zürich"], Slopes(result)["tag: zürich"], 0.01);
        Assert.Equal(40, Predictions(Write(sheet.Text())).Length);
    }

    [Fact]
    public void TheTableOfAWideFileIsShort()
    {
        string output = Succeed("fit", Repository.Data("wide.csv"), "--label", "y", "--method", "lasso", "--cv", "none").Output;

        Assert.Matches(@"and 119 more +\| number", output);
        Assert.Contains("smallest effects are not shown", output);
        Assert.InRange(output.Split('\n').Length, 30, 60);
    }

    private JsonNode Fit(Sheet sheet, string flags = "") => FitJson(Write(sheet.Text()), $"--label price {flags}".Trim());
}
