namespace Microsoft.ML.UniLasso.Cli.Tests;

public sealed class PredictTests : ToolTest
{
    private static readonly Sheet Houses = Sheet.Houses;

    [Theory]
    [InlineData("regression")]
    [InlineData("poisson")]
    [InlineData("binary")]
    public void PredictionsFollowFromThePrintedCoefficients(string task)
    {
        var sheet = task == "binary" ? Houses.Graded("cheap", "dear") : Houses;
        var fit = Json("fit", Write(sheet.Text()), "--label", "price", "--task", task, "--out", Model)["fits"]![0]!;
        var coefficients = Coefficients(fit);
        double meanAge = Rows(sheet.Text()).Where(row => row["age"] != "").Average(row => Number(row["age"]));

        var rows = Predict(sheet.Select("noise", "town", "age", "area").Set("town", 3, "Basel").Set("town", 6, "NA"));

        Assert.Equal(40, rows.Count);
        Assert.All(rows, row =>
        {
            double score = (double)fit["intercept"]! + coefficients.GetValueOrDefault($"town={row["town"]}")
                + coefficients.Where(each => row.ContainsKey(each.Key)).Sum(each => each.Value * (row[each.Key] == "" ? meanAge : Number(row[each.Key])));
            if (task == "binary")
            {
                Assert.Equal(1 / (1 + Math.Exp(-score)), Number(row["probability"]), 1e-4);
                Assert.Equal(score > 0 ? "dear" : "cheap", row["prediction"]);
            }
            else
            {
                Assert.Equal(task == "poisson" ? Math.Exp(score) : score, Number(row["prediction"]), 0.05);
            }
        });
    }

    [Fact]
    public void MulticlassGivesTheLikeliestClassByName()
    {
        string wine = Repository.Data("wine.csv");
        Succeed("fit", wine, "--label", "cultivar", "--out", Model);

        var rows = Rows(Succeed("predict", Model, wine, "--keep", "cultivar").Output);

        Assert.Equal(["cultivar", "prediction", "probability_1", "probability_2", "probability_3"], rows[0].Keys);
        Assert.InRange(rows.Count(row => row["prediction"] == row["cultivar"]), 170, 178);
        Assert.All(rows, row => Assert.Equal($"probability_{row["prediction"]}", row.Skip(2).MaxBy(each => Number(each.Value)).Key));
    }

    [Fact]
    public void SurvivalGivesTheReportsCurveAtEachHorizon()
    {
        string pbc = Repository.Data("pbc.csv");
        var fitted = Succeed("fit", pbc, "--time", "time", "--event", "died", "--horizons", "365,1825", "--out", Model);
        var report = new MLContext().Model.Load(Model, out _).GetUniLassoReport();

        Succeed("predict", Model, pbc, "--out", At("scored.csv"));

        var rows = Rows(File.ReadAllText(At("scored.csv")));
        Assert.Contains("Hazard ratio", fitted.Output);
        Assert.Equal(276, rows.Count);
        Assert.All(rows, row =>
        {
            double score = report.Intercept + report.Coefficients.Sum(each => each.Value * Number(row[each.Name]));
            Assert.Equal(score, Number(row["score"]), 1e-4);
            Assert.Equal(report.GetSurvivalCurve(score).At(365), Number(row["survival_365"]), 1e-4);
            Assert.Equal(report.GetSurvivalCurve(score).At(1825), Number(row["survival_1825"]), 1e-4);
        });
    }

    [Fact]
    public void OnlyTheSelectedColumnsAreNeededInAnyOrderAndSpelling()
    {
        string[] required = Strings(Json("fit", Write(Houses.Text()), "--label", "price", "--selection", "1se", "--out", Model)["requiredColumns"]);
        Assert.Equal(["area", "age", "town"], required);
        string expected = Succeed("predict", Model, At("data.csv"), "--predictions-only").Output;

        var respelled = new Sheet([["Town ", "AGE", "a_rea"], .. Houses.Select("town", "age", "area").Set("town", 3, "ZÜRICH").Lines[1..]]);

        Assert.Equal(expected, Succeed("predict", Model, Write(respelled.Text()), "--predictions-only").Output);
        Run("predict", Model, Write(Houses.Select("town", "noise", "age").Text())).AssertFailed(1, "lacks 1 column", "'area'");
    }

    [Fact]
    public void AnUnseenCategoryIsNamed()
    {
        FitHouses();

        var result = Succeed("predict", Model, Write(Houses.Set("town", 9, "Basel").Text()));

        Assert.Contains("line 9, column 'town': 'Basel' did not occur in training", result.Error);
    }

    [Fact]
    public void AStrayWordStopsTheRunBeforeAnyRowIsPrinted()
    {
        FitHouses();

        Run("predict", Model, Write(Houses.Set("area", 41, "big").Text())).AssertFailed(1, "line 41, column 'area'");
    }

    [Fact]
    public void TheModelRemembersTheWordsForMissingValues()
    {
        string coded = Write(Houses.Set("age", 5, "-999").Text(), "coded.csv");
        Succeed("fit", coded, "--label", "price", "--missing", "-999", "--out", Model);

        Assert.Equal(Predict(Houses)[3]["prediction"], Rows(Succeed("predict", Model, coded).Output)[3]["prediction"]);
    }

    [Fact]
    public void OutputHasCommasAndPointsWhateverTheInputHas()
    {
        FitHouses();

        string german = Write(Houses.Map(cell => cell.Replace('.', ',')).Text(";", ";\r\n"), "german.csv");

        Assert.Equal(Succeed("predict", Model, Write(Houses.Text())).Output, Succeed("predict", Model, german).Output);
    }

    [Fact]
    public void OneColumnWithDecimalCommasIsNotSplit()
    {
        Succeed("fit", Write(Houses.Select("area", "price").Text()), "--label", "price", "--out", Model);

        Assert.Equal(Predict(Houses.Select("area")), Predict(Houses.Select("area").Map(cell => cell.Replace('.', ','))));
    }

    [Fact]
    public void FormulasStayTextAndNumbersStayNumbers()
    {
        Succeed("fit", Write(Houses.Graded("=CHEAP()", "=DEAR()").Text()), "--label", "price", "--out", Model);
        string[] notes = ["=1+2", "+SUM(A1)", "-A1", "@A1", "-1.5"];

        var rows = Predict(Houses.Set("=note", (line, _) => notes[(line - 2) % notes.Length]));

        Assert.Equal(["'=1+2", "'+SUM(A1)", "'-A1", "'@A1", "-1.5"], rows.Take(5).Select(row => row["'=note"]));
        Assert.Equal(["'=CHEAP()", "'=DEAR()"], rows.Select(row => row["prediction"]).Distinct().Order(StringComparer.Ordinal));
    }

    [Fact]
    public void CopiedCellsKeepTheirContentAndGiveWayToPredictions()
    {
        FitHouses();
        const string Note = "\"a, \"\"b\"\"\nc\"";

        string output = Succeed("predict", Model, Write(Houses.Set("prediction", (_, _) => Note).Text()), "--keep", "prediction").Output;

        Assert.StartsWith($"input_prediction,prediction\n{Note},", output.ReplaceLineEndings("\n"));
    }

    [Fact]
    public void JsonHasTheRowsUnlessTheyGoToAFile()
    {
        FitHouses();
        var expected = Predict(Houses);

        var printed = Json("predict", Model, At("data.csv"));
        var saved = Json("predict", Model, At("data.csv"), "--out", At("scored.csv"));

        Assert.Equal(expected.Select(row => (row["town"], Number(row["prediction"]))),
            printed["predictions"]!.AsArray().Select(row => ((string)row!["town"]!, (double)row["prediction"]!)));
        Assert.Equal((40, null), ((int)saved["rows"]!, saved["predictions"]));
        Assert.Equal(expected, Rows(File.ReadAllText(At("scored.csv"))));
    }

    [Theory]
    [InlineData("area,age,town\n50.5,3,Bern\n\n,,\n70.5,9,Chur\n,,\n", "area,age,town\n50.5,3,Bern\nNA,NA,NA\n70.5,9,Chur\n", 4)]
    [InlineData("area\n50.5\n\n70.5\n\n", "area\n50.5\nNA\n70.5\n", 3)]
    public void ARowOfEmptyCellsKeepsItsPlace(string file, string spelledOut, int line)
    {
        Succeed("fit", Write(Houses.Select([.. file.Split('\n')[0].Split(','), "price"]).Text()), "--label", "price", "--out", Model);

        var result = Succeed("predict", Model, Write(file), "--predictions-only");

        Assert.Equal(3, Rows(result.Output).Count);
        Assert.Equal(Succeed("predict", Model, Write(spelledOut), "--predictions-only").Output, result.Output);
        Assert.Contains($"1 row of only empty cells, the first in line {line}", result.Error);
    }

    [Fact]
    public void AFileWithoutRowsGivesJustTheHeader()
    {
        FitHouses();

        Assert.Equal("area,age,town,noise,prediction", Succeed("predict", Model, Write("area,age,town,noise\n")).Output.TrimEnd());
    }

    private void FitHouses() => Succeed("fit", Write(Houses.Text()), "--label", "price", "--out", Model);

    private List<Dictionary<string, string>> Predict(Sheet sheet) => Rows(Succeed("predict", Model, Write(sheet.Text(), "new.csv")).Output);
}
