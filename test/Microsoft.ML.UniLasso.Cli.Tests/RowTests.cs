using System.Text.Json.Nodes;

namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>Which lines of a file are rows: quotes, totals, headers, and tables that lie on their side.</summary>
public sealed class RowTests : ToolTest
{
    private static readonly Sheet Houses = Sheet.Houses;

    [Theory]
    [InlineData("stray-quote-pair.tsv", 60)]
    [InlineData("stray-quote.tsv", 40)]
    public void AStrayQuoteLosesNoRow(string file, int rows)
    {
        JsonNode detected = FitJson(Case(file), "--label ok");

        Assert.Equal(rows, (int)detected["rows"]!);
        AssertWarns(detected, "line 6", "quote");
        Assert.Equal(rows, (int)FitJson(Case(file), "--label ok --quote none")["rows"]!);
    }

    [Theory]
    [InlineData("B\"ern", 8, "Ch\"ur")]
    [InlineData("\"Bern", 8, "Chur")]
    [InlineData("\"Bern", 7, "Chur\"")]
    [InlineData("\"Bern", 30, "Chur\"")]
    [InlineData("\"Bern", 30, "\"Chur\"")]
    public void StrayQuotesInCsvStayInTheirCells(string first, int secondLine, string second)
    {
        Succeed("fit", Write(Houses.Text()), "--label", "price", "--out", Model);

        JsonNode scored = Json("predict", Model, Write(Houses.Set("town", 6, first).Set("town", secondLine, second).Text()));

        Assert.Equal(40, (int)scored["rows"]!);
        Assert.Equal(first, (string)scored["predictions"]![4]!["town"]!);
    }

    [Fact]
    public void ACellOfTwoLinesIsOneCellUnlessNothingTellsItFromTwoRows()
    {
        string rows = string.Concat(Enumerable.Range(0, 30).Select(i => $"c{i % 3},k{i % 2},{(i % 3 == 0 ? "yes" : "no")}\n"));
        string ambiguous = Write($"a,b,y\n{rows}c1,\"k0,no\nc2,k1\",no\n");
        string address = Write(Houses.Set("town", 6, "\"Bern, BE, CH\nWest, 3, left\"").Text(), "address.csv");

        Run("fit", ambiguous, "--label", "y").AssertFailed(1, "line 32", "--quote none");
        Assert.Equal(31, (int)FitJson(ambiguous, "--label y --quote double")["rows"]!);
        Assert.Equal(32, (int)FitJson(ambiguous, "--label y --quote none")["rows"]!);
        Assert.Equal(40, (int)FitJson(address, "--label price")["rows"]!);
    }

    [Fact]
    public void ATotalRowIsLeftOutUnlessItIsAskedFor()
    {
        JsonNode result = FitJson(Case("total-row.csv"), "--label rent");

        Assert.InRange(Slopes(result)["area"], 29, 31);
        AssertWarns(result, "line 42", "'Total'", "--keep-totals");
        Assert.Equal(41, (int)FitJson(Case("total-row.csv"), "--label rent --keep-totals")["rows"]!);
    }

    [Theory]
    [InlineData("unnamed")]
    [InlineData("first")]
    [InlineData("subtotals")]
    [InlineData("mean")]
    public void OtherSummariesAreFoundByTheirArithmetic(string kind)
    {
        string[][] rows = Houses.Set("age", 5, "30").Lines[1..];
        string[] Sum(string name, string[][] part, int divisor = 1) => [.. Enumerable.Range(0, 5).Select(column =>
            column == 2 ? name : FormattableString.Invariant($"{part.Sum(row => Number(row[column])) / divisor:F2}"))];
        string[][] lines = kind switch
        {
            "unnamed" => [.. rows, Sum("", rows)],
            "first" => [Sum("All", rows), .. rows],
            "subtotals" =>
                [.. rows[..9], Sum("North total", rows[..9]), .. rows[9..], Sum("South total", rows[9..]), Sum("Grand total", rows)],
            _ => [.. rows, Sum("Sum", rows), Sum("Average", rows, divisor: 40)],
        };

        JsonNode result = FitJson(Write(new Sheet([Houses.Lines[0], .. lines]).Text()), "--label price");

        Assert.Equal(Slopes(FitJson(Write(new Sheet([Houses.Lines[0], .. rows]).Text()), "--label price")), Slopes(result));
    }

    [Fact]
    public void ACategoryCalledTotalAndALargeLastRowAreRows()
    {
        Sheet sheet = Houses.Set("town", (line, town) => line % 3 == 2 ? "Total" : town).Set("price", 41, "90000");

        Assert.Equal(40, (int)FitJson(Write(sheet.Text()), "--label price")["rows"]!);
    }

    [Fact]
    public void WithoutAHeaderTheColumnsAreNumbered()
    {
        string file = Case("no-header.csv");
        JsonNode detected = FitJson(file, $"--label 3 --out {Model}");

        Assert.Equal(60, (int)detected["rows"]!);
        Assert.Equal(["1", "2"], Strings(detected["numericColumns"]));
        AssertWarns(detected, "line 1 looks like a row", "--header");
        Assert.Equal(Slopes(detected), Slopes(FitJson(file, "--label 3 --no-header")));
        Assert.Equal(60, Predictions(file).Length);
        Assert.Equal(Predictions(file)[..1], Predictions(Write("0.28,0.16\n")));
        Run("predict", Model, Write("0.16\n")).AssertFailed(1, "by position");
        Run("fit", file, "--label", "dog").AssertFailed(1, "named 1 to 3");
    }

    [Theory]
    [InlineData("0,1,2,3,4", "4", "")]
    [InlineData("2019,2020,town,2021,2022", "2022", "")]
    [InlineData("7,3,town,5,price", "price", "")]
    [InlineData("7,3,town,5,1", "1", " --header")]
    public void AHeaderMayHaveNumbersForNames(string header, string label, string flags)
    {
        JsonNode result = FitJson(Write(new Sheet([header.Split(','), .. Houses.Lines[1..]]).Text()), $"--label {label}{flags}");

        Assert.Equal(Slopes(FitJson(Write(Houses.Text()), "--label price")).Values, Slopes(result).Values);
    }

    [Fact]
    public void SpacesDelimit() => Assert.InRange(Slopes(FitJson(Case("spaces.txt"), "--label y"))["x1"], 0.8, 1.2);

    [Fact]
    public void GenesInRowsAreJoinedToTheirLabelsByName()
    {
        string[][] genes = [.. File.ReadLines(Case("genes-in-rows.csv")).Select(line => line.Split(','))];
        string[] labels = File.ReadAllLines(Case("genes-pheno.csv"));
        var upright = new Sheet([.. labels.Select((line, sample) =>
            (string[])[.. genes.Skip(1).Select(gene => gene[sample]), line.Split(',')[1]])]);
        string shuffled = Write($"{labels[0]}\ns99,A\n{string.Join('\n', labels.Skip(1).Reverse())}", "pheno.csv");

        JsonNode result = FitJson(Case("genes-in-rows.csv"), $"--label group --cv none --transpose --labels {shuffled} --out {Model}");

        Assert.NotEmpty(Slopes(result));
        Assert.Equal(Slopes(FitJson(Write(upright.Text()), "--label group --cv none")), Slopes(result));
        AssertWarns(result, "'s99'");
        Assert.Equal(Predictions(At("data.csv")), Predictions(Case("genes-in-rows.csv"), "--transpose"));
        Run("fit", Case("genes-in-rows.csv"), "--label", "group").AssertFailed(1, "--transpose");
    }

    [Theory]
    [InlineData("sample,group\nx0,A\nx1,B\n", "Spell them alike")]
    [InlineData("sample,group\ns0,A\ns1,B\ns0,B\n", "line 4, column 'sample': 's0' is also in line 2")]
    public void LabelsThatCannotBeMatchedAreRefused(string labels, string message) =>
        Run("fit", Case("genes-in-rows.csv"), "--label", "group", "--transpose", "--labels", Write(labels)).AssertFailed(1, message);
}
