using System.Text.Json.Nodes;
using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Cli.Tests;

public sealed class EvaluateTests : ToolTest
{
    private static readonly Sheet Houses = Sheet.Houses;

    [Fact]
    public void RegressionFiguresFollowFromThePredictionsAndTheWeights()
    {
        Sheet sheet = Houses.Set("w", (line, _) => $"{1 + (line % 3)}");
        var (train, test) = Split(sheet.Set("price", 41, ""));
        JsonNode fitted = FitJson(train, $"--label price --weights w --test {test} --out {Model} --report {At("fit.html")}");
        var rows = Rows(Succeed("predict", Model, test).Output)[..^1];
        double Mean(Func<double, double> loss) =>
            rows.Sum(row => Number(row["w"]) * loss(Number(row["prediction"]) - Number(row["price"])))
            / rows.Sum(row => Number(row["w"]));

        JsonNode result = Json("evaluate", Model, test, "--report", At("test.html"));

        Assert.Equal((14, 1), ((int)result["rows"]!, (int)result["skippedRows"]!));
        Assert.Equal(Math.Sqrt(Mean(error => error * error)), Metric(result, "rootMeanSquaredError"), 0.01);
        Assert.Equal(Mean(Math.Abs), Metric(result, "meanAbsoluteError"), 0.01);
        Assert.Equal(result["metrics"]!.ToJsonString(), fitted["metrics"]!.ToJsonString());
        Assert.Contains("<svg", File.ReadAllText(At("test.html")));
        Assert.Contains("Accuracy on 14 rows", File.ReadAllText(At("fit.html")));
    }

    [Fact]
    public void BinaryFiguresFollowFromThePredictionsInAnySpelling()
    {
        Sheet sheet = Houses.Graded("no", "yes").Set("price", (line, dear) => line % 9 == 0 ? "yes" : dear);
        var (train, test) = Split(sheet);
        FitJson(train, $"--label price --out {Model}");
        var rows = Rows(Succeed("predict", Model, test).Output);
        var chances = rows.ToLookup(row => row["price"], row => Number(row["probability"]));
        string respelled = Write(File.ReadAllText(test).Replace("yes", "1").Replace(",no\n", ",0\n").Replace("price", "sold"), "new.csv");

        JsonNode result = Json("evaluate", Model, test);

        Assert.Equal(rows.Average(row => row["prediction"] == row["price"] ? 1.0 : 0), Metric(result, "accuracy"), 1e-9);
        Assert.Equal(
            chances["yes"].SelectMany(_ => chances["no"], (yes, no) => (yes.CompareTo(no) + 1) / 2.0).Average(),
            Metric(result, "areaUnderRocCurve"),
            1e-9);
        Assert.Equal(result.ToJsonString(), Json("evaluate", Model, respelled, "--label", "sold").ToJsonString());
        Run("evaluate", Model, Write(sheet.Set("price", 9, "maybe").Text())).AssertFailed(1, "line 9", "--positive");
    }

    [Fact]
    public void AClassThatTheModelLacksIsNamedAndLeftOut()
    {
        Sheet sheet = Houses.Graded("cheap", "fair", "dear");
        FitJson(Write(sheet.Text()), $"--label price --out {Model}");

        JsonNode result = Json("evaluate", Model, Write(sheet.Set("price", 9, "free").Text()));

        AssertWarns(result, "line 9", "'free'");
        Assert.Equal((39, 1), ((int)result["rows"]!, (int)result["skippedRows"]!));
    }

    [Fact]
    public void ModelsOfAProgramAndOfTheFirstReleaseAreMeasured()
    {
        var ml = new MLContext();
        string data = Write(Houses.Text());
        TextLoader.Column[] columns = [new("Area", DataKind.Single, 0), new("Label", DataKind.Single, 4)];
        IDataView view = ml.Data.LoadFromTextFile(data, columns, ',', hasHeader: true);
        var model = ml.Transforms.Concatenate("Features", "Area").Append(ml.Regression.Trainers.UniLasso()).Fit(view);
        ml.Model.Save(model, view.Schema, Model);
        string released = Path.Combine(Repository.Root, "test", "Microsoft.ML.UniLasso.Cli.Tests", "cars-fuel.zip");
        var cars = Rows(Succeed("predict", released, Repository.Data("cars.csv")).Output);

        Assert.Equal(
            ml.Regression.Evaluate(model.Transform(view)).RSquared,
            Metric(Json("evaluate", Model, data, "--label", "price"), "rSquared"),
            1e-6);
        Run("evaluate", Model, data).AssertFailed(2, "--label");
        Assert.Equal(
            cars.Average(car => car["prediction"] == car["fuelType"] ? 1.0 : 0),
            Metric(Json("evaluate", released, Repository.Data("cars.csv")), "accuracy"),
            1e-9);
    }

    private static double Metric(JsonNode result, string key) => (double)result["metrics"]![key]!;

    private (string Train, string Test) Split(Sheet sheet) => (
        Write(new Sheet(sheet.Lines[..26]).Text(), "train.csv"),
        Write(new Sheet([sheet.Lines[0], .. sheet.Lines[26..]]).Text(), "test.csv"));
}
