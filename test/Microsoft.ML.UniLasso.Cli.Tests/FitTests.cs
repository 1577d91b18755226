using System.Text.Json.Nodes;
using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Cli.Tests;

public sealed class FitTests : ToolTest
{
    private static readonly Sheet Houses = Sheet.Houses;

    [Fact]
    public void CarsGiveAModelAndAReportInTheUsersNames()
    {
        var result = Succeed("fit", Repository.Data("cars.csv"), "--label", "price", "--out", Model, "--report", At("fit.html"));

        Assert.Contains("Task: regression of 'price' (inferred", result.Output);
        Assert.Contains("Rows: 201, and 4 skipped", result.Output);
        Assert.Contains("| engineSize ", result.Output);
        Assert.Contains("| make=bmw ", result.Output);
        Assert.Contains("Skipped 4 rows with no value for 'price'", result.Error);
        Assert.Contains(">make=bmw<", File.ReadAllText(At("fit.html")));
        Assert.Equal(["fit.html", "model.zip"], Folder.GetFiles().Select(file => file.Name).Order());
    }

    [Fact]
    public void InspectShowsWhatFitShowed()
    {
        var fitted = Json("fit", Write(Houses.Text()), "--label", "price", "--out", Model);
        File.Delete(At("data.csv"));

        Assert.Equal(fitted.ToJsonString(), Json("inspect", Model).ToJsonString());
        Assert.Contains("| town=Zürich ", Succeed("inspect", Model, "--report", At("fit.html")).Output);
        Assert.Contains("<svg", File.ReadAllText(At("fit.html")));
    }

    [Theory]
    [InlineData("")]
    [InlineData("--method lasso --folds 4 --seed 3")]
    [InlineData("--method unireg")]
    [InlineData("--polish --selection 1se")]
    [InlineData("--cv both-stages --seed 8")]
    [InlineData("--cv none")]
    [InlineData("--weights sex")]
    [InlineData("--group age")]
    public void FlagsGiveTheModelThatTheLibrarysOptionsGive(string flags)
    {
        var options = new UniLassoRegressionTrainer.Options();
        var ml = new MLContext();
        Func<UniLassoRegressionTrainer.Options, UniLassoRegressionTrainer> trainer = ml.Regression.Trainers.UniLasso;
        switch (flags)
        {
            case "--method lasso --folds 4 --seed 3":
                (trainer, options.NumberOfFolds, options.Seed) = (ml.Regression.Trainers.Lasso, 4, 3);
                break;
            case "--method unireg":
                trainer = ml.Regression.Trainers.UniReg;
                break;
            case "--polish --selection 1se":
                (options.Polish, options.Selection) = (true, LambdaSelection.OneStandardError);
                break;
            case "--cv both-stages --seed 8":
                (options.CrossValidation, options.Seed) = (CrossValidationScheme.BothStages, 8);
                break;
            case "--cv none":
                options.CrossValidation = CrossValidationScheme.None;
                break;
            case "--weights sex":
                options.ExampleWeightColumnName = "Sex";
                break;
            case "--group age":
                options.SamplingKeyColumnName = "Age";
                break;
        }

        string path = Repository.Data("diabetes.csv");
        TextLoader.Column[] columns =
            [new("Age", DataKind.Single, 0), new("Sex", DataKind.Single, 1), new("Features", DataKind.Single, 2, 9), new("Label", DataKind.Single, 10)];
        var expected = trainer(options).Fit(ml.Data.CreateTextLoader(columns, ',', hasHeader: true, new MultiFileSource(path)).Load(path)).GetUniLassoReport();

        var fit = Json(["fit", path, "--label", "progression", "--ignore", "age,sex", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)])["fits"]![0]!;

        Assert.Equal(expected.Coefficients.ToDictionary(each => each.Name, each => each.Value), Coefficients(fit));
        Assert.Equal(expected.Path[expected.SelectedIndex].CrossValidationError, (double?)fit["crossValidation"]?["error"] ?? double.NaN);
    }

    [Theory]
    [InlineData("0", "1")]
    [InlineData("false", "true")]
    [InlineData("No", "Yes")]
    [InlineData("benign", "malignant")]
    [InlineData("2", "10")]
    public void TwoValuesMakeABinaryTaskWhoseLastIsPositive(string cheap, string dear)
    {
        var expected = Fit(Houses.Graded("0", "1"));

        var result = Fit(Houses.Graded(cheap, dear));

        Assert.Equal(("binary", dear), ((string)result["task"]!, (string)result["positive"]!));
        Assert.Equal(Coefficients(expected["fits"]![0]), Coefficients(result["fits"]![0]));
        Assert.True(Coefficients(result["fits"]![0])["area"] > 0);
    }

    [Fact]
    public void PositiveChoosesTheClassAndSetsItAgainstTheRest()
    {
        var result = Succeed("fit", Write(Houses.Graded("cheap", "fair", "dear").Text()), "--label", "price", "--positive", "Cheap", "--out", Model);

        Assert.Contains("Positive class: 'cheap', against 'not cheap'", result.Output);
        Assert.True(Coefficients(Json("inspect", Model)["fits"]![0])["area"] < 0);
    }

    [Theory]
    [InlineData("no,yes", "", "binary", "no,yes")]
    [InlineData("cheap,fair,dear", "", "multiclass", "cheap,dear,fair")]
    [InlineData("9,10,11", "", "multiclass", "9,10,11")]
    [InlineData("10,20,50", "", "regression", "")]
    [InlineData("0.5,1.5,2.5", "", "regression", "")]
    [InlineData("0,1,2", "poisson", "poisson", "")]
    [InlineData("0,1", "regression", "regression", "")]
    [InlineData("10,20,50", "multiclass", "multiclass", "10,20,50")]
    public void TheTaskIsInferredOrGivenAndRowsWithoutALabelAreSkipped(string values, string given, string task, string classes)
    {
        var sheet = Houses.Graded(values.Split(','));
        string[] flags = given == "" ? [] : ["--task", given];

        var result = Fit(sheet.Set("price", 3, "").Set("price", 8, "NA").Set("price", 9, "?").Set("area", 9, "unknown"), flags);

        Assert.Equal((task, classes), ((string)result["task"]!, string.Join(',', Strings(result["classes"]))));
        Assert.Equal((37, 3), ((int)result["rows"]!, (int)result["skippedRows"]!));
        Assert.Equal(Fit(sheet.WithoutLines(3, 8, 9), flags)["fits"]!.ToJsonString(), result["fits"]!.ToJsonString());
    }

    [Theory]
    [InlineData("no,yes", "yse", "only row with this label. Correct it, or pass --task multiclass")]
    [InlineData("benign,malignant", "Benign", "another spelling of 'benign'")]
    [InlineData("0,1", "x", "not a finite number")]
    public void ASlipInTheLabelDoesNotBecomeAClass(string values, string slip, string reason) =>
        Run("fit", Write(Houses.Graded(values.Split(',')).Set("price", 12, slip).Text()), "--label", "price")
            .AssertFailed(1, $"line 12, column 'price': '{slip}'", reason);

    [Fact]
    public void SpellingsOfYesAreOneClass() =>
        Assert.Equal(["no", "yes"], Strings(Fit(Houses.Graded("no", "yes").Set("price", 12, "YES").Set("price", 13, "True"))["classes"]));

    [Fact]
    public void AnEventCodeMustBeNamedUnlessItIsATruthValue()
    {
        string[] Command(params string[] codes) =>
            ["fit", Write(Houses.Set("status", (line, _) => codes[line % codes.Length]).Text()), "--time", "price", "--event", "status"];
        var expected = Json(Command("0", "0", "1"))["fits"]![0];

        Run(Command("0", "1", "2")).AssertFailed(1, "line 2, column 'status': '2'", "--positive");
        Assert.Equal(expected!.ToJsonString(), Json([.. Command("0", "1", "2"), "--positive", "2"])["fits"]![0]!.ToJsonString());
        Run(Command("no")).AssertFailed(1, "no event");
    }

    [Theory]
    [InlineData("w", "-1", "--weights w", "is negative")]
    [InlineData("w", "", "--weights w", "needs a weight")]
    [InlineData("w", "heavy", "--weights w", "not a finite number")]
    [InlineData("w", "NA", "--group w", "needs a group")]
    [InlineData("price", "-3", "--task poisson", "is negative")]
    public void AnImpossibleValueIsRefusedWithItsPlace(string column, string value, string flags, string reason) =>
        Run(["fit", Write(Houses.Set("w", (_, _) => "1").Set(column, 6, value).Text()), "--label", "price", .. flags.Split(' ')])
            .AssertFailed(1, $"line 6, column '{column}'", reason);

    [Fact]
    public void RowsOfWeightZeroAreAbsent()
    {
        var sheet = Houses.Set("w", (line, _) => line == 6 ? "0.0" : "2").Set("age", 6, "9000");

        Assert.Equal(Fit(sheet.WithoutLines(6), "--weights", "w")["fits"]!.ToJsonString(), Fit(sheet, "--weights", "w")["fits"]!.ToJsonString());
    }

    [Fact]
    public void RowIdsArePointedOut()
    {
        var result = Fit(Houses.Set("n", (line, _) => $"{line * 7 % 40}").Set("houseId", (line, _) => $"{line * 1237 % 9001}").Set("code", (line, _) => $"H{line}"));

        string[] warnings = Strings(result["warnings"]);
        Assert.Equal(["'n'", "'houseId'", "'code'"], warnings.Where(text => text.Contains("row id", StringComparison.Ordinal)).Select(text => text.Split(' ')[1]));
        Assert.Equal(["area", "age", "noise"], Strings(result["numericColumns"]));
        Assert.Equal(["town"], Strings(result["categoricalColumns"]));
    }

    [Fact]
    public void CategoricalReadsNumbersAsCategories()
    {
        var result = Fit(Houses.Set("town", (line, _) => $"{line % 3}"), "--categorical", "Town");

        Assert.InRange(Coefficients(result["fits"]![0])["town=0"], 500, 1200);
    }

    [Fact]
    public void ColumnsMayHaveMLNetsOwnNamesAndMarkup()
    {
        var renamed = new Sheet([["Features", "Score", "Label", "[red]Numbers", "price"], .. Houses.Lines[1..]]);

        Assert.Equal(Coefficients(Fit(Houses)["fits"]![0]).Values, Coefficients(Fit(renamed)["fits"]![0]).Values);
        Assert.Contains("| [red]Numbers ",
            Succeed("fit", Write(renamed.Set("[red]Numbers", (line, _) => Houses.Lines[line - 1][^1]).Text()), "--label", "price").Output);
    }

    [Fact]
    public void TheLibrarysAdviceNamesFlags()
    {
        string few = Write(string.Join('\n', File.ReadLines(Repository.Data("wide.csv")).Take(12)), "few.csv");
        string data = Write(Houses.Set("same", (_, _) => "1").Set("stamp", (line, _) => $"{5_000_000 + (line * line % 31)}").Text());

        Assert.Contains("Pass --cv both-stages.", Succeed("fit", few, "--label", "y", "--cv", "second-stage").Error);
        Assert.Contains("Subtract a constant in the file.", Succeed("fit", data, "--label", "price").Error);
        Assert.Contains("The label is constant", Succeed("fit", data, "--label", "same", "--task", "regression").Error);
        Run("fit", data, "--label", "price", "--group", "same").AssertFailed(1, "The --group column", "pass --cv none");
    }

    private JsonNode Fit(Sheet sheet, params string[] flags) => Json(["fit", Write(sheet.Text()), "--label", "price", .. flags]);
}
