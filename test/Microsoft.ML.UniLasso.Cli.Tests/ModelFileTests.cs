using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Models;

namespace Microsoft.ML.UniLasso.Cli.Tests;

public sealed class ModelFileTests : ToolTest
{
    private readonly MLContext _ml = new();

    [Fact]
    public void AModelThatVersionOneSavedStillPredicts()
    {
        // Made by: unilasso fit data/cars.csv --label fuelType --ignore compressionRatio,fuelSystem --missing -999
        // --out cars-fuel.zip
        string model = Path.Combine(Repository.Root, "test", "Microsoft.ML.UniLasso.Cli.Tests", "cars-fuel.zip");

        var summary = Json("inspect", model);
        var rows = Rows(Succeed("predict", model, Repository.Data("cars.csv")).Output);
        var coded = Rows(Succeed("predict", model,
            Write(File.ReadAllText(Repository.Data("cars.csv")).Replace(",,,", ",-999,-999,", StringComparison.Ordinal))).Output);

        Assert.Equal(
            ("binary", "fuelType", "gas", 205),
            ((string)summary["task"]!, (string)summary["label"]!, (string)summary["positive"]!, (int)summary["rows"]!));
        var coefficients = Coefficients(summary["fits"]![0]);
        Assert.Equal(8, coefficients.Count);
        Assert.Equal(-2.90896, coefficients["aspiration=turbo"], 1e-5);
        Assert.Equal(205, rows.Count);
        Assert.Equal(0.5098, Number(rows[182]["probability"]), 1e-4);
        Assert.Equal("-999", coded[55]["stroke"]);
        Assert.Equal(rows[55]["probability"], coded[55]["probability"]);

        double Feature(Dictionary<string, string> row, string name) =>
            name.Split('=') is [var column, var category] ? (row[column] == category ? 1 : 0)
            : row[name] == "" ? rows.Where(each => each[name] != "").Average(each => Number(each[name]))
            : Number(row[name]);
        Assert.All(rows, row =>
        {
            double score = (double)summary["fits"]![0]!["intercept"]!
                + coefficients.Sum(each => each.Value * Feature(row, each.Key));
            Assert.Equal(1 / (1 + Math.Exp(-score)), Number(row["probability"]), 1e-4);
            Assert.Equal(score > 0 ? "gas" : "diesel", row["prediction"]);
        });
    }

    [Fact]
    public void AProgramWithOnlyMLNetScoresEveryKindOfModel()
    {
        var sheet = Sheet.Houses.Set("age", 5, "30");
        string Fit(string name, Sheet data, params string[] flags)
        {
            Succeed(["fit", Write(data.Text()), .. flags, "--out", At($"{name}.zip")]);
            return At($"{name}.zip");
        }

        (string Model, string Column, string Printed)[] cases =
        [
            (Fit("regression", sheet, "--label", "price"), "Score", "prediction"),
            (Fit("binary", sheet.Graded("cheap", "dear"), "--label", "price"), "Probability", "probability"),
            (Fit("multiclass", sheet.Graded("cheap", "fair", "dear"), "--label", "price"), "Score", "probability_cheap"),
            (Fit("survival", sheet.Set("sold", (line, _) => line % 7 == 0 ? "no" : "yes"), "--time", "price", "--event", "sold", "--horizons", "3500"),
                "SurvivalProbability", "survival_3500"),
        ];
        _ml.Model.Load(cases[0].Model, out var schema);
        using (var file = File.Create(At("rows.idv")))
            _ml.Data.SaveAsBinary(
                _ml.Data.LoadFromEnumerable(Rows(sheet.Text()).Select(Input.Of), Input.Define(schema)), file);
        Assert.Empty(Directory.GetFiles(StockScorerFolder, "*UniLasso*"));

        var result = RunProgram(
            Path.Combine(StockScorerFolder, "StockScorer.dll"),
            [],
            [At("rows.idv"), .. cases.Select(each => each.Model)]);

        Assert.True(result.Code == 0, result.Error);
        Assert.All(cases, each =>
        {
            var scored = _ml.Data.LoadFromBinary(Path.ChangeExtension(each.Model, ".idv"));
            using var file = (IDisposable)scored;
            Assert.Equal(
                Rows(Succeed("predict", each.Model, At("data.csv")).Output)
                    .Select(row => (float)Number(row[each.Printed])),
                scored.Schema[each.Column].Type is VectorDataViewType
                    ? scored.GetColumn<float[]>(each.Column).Select(values => values[0])
                    : scored.GetColumn<float>(each.Column));
        });
    }

    [Theory]
    [InlineData("cheap,dear")]
    [InlineData("cheap,fair,dear")]
    public void MLNetAloneFeedsTheModelAndSavesItAgain(string classes)
    {
        string data = Write(Sheet.Houses.Graded(classes.Split(',')).Text());
        Succeed("fit", data, "--label", "price", "--out", Model);
        string expected = Succeed("predict", Model, data).Output;

        var model = _ml.Model.Load(Model, out var schema);
        using var engine =
            _ml.Model.CreatePredictionEngine<Input, Output>(model, inputSchemaDefinition: Input.Define(schema));
        _ml.Model.Save(model, schema, At("again.zip"));

        Assert.All(
            (IEnumerable<ITransformer>)model,
            step => Assert.DoesNotContain("UniLasso", step.GetType().AssemblyQualifiedName));
        Assert.All(
            Rows(expected), row => Assert.Equal(row["prediction"], engine.Predict(Input.Of(row)).PredictedClass));
        Assert.Equal(expected, Succeed("predict", At("again.zip"), data).Output);
        Assert.Equal(Json("inspect", Model).ToJsonString(), Json("inspect", At("again.zip")).ToJsonString());
    }

    [Fact]
    public void AWideFileIsOneColumnOfTheModel()
    {
        Succeed(
            "fit",
            Repository.Data("wide.csv"),
            "--label",
            "y",
            "--ignore",
            "class,time",
            "--ignore",
            "event",
            "--out",
            Model);

        _ml.Model.Load(Model, out var schema);

        Assert.Equal(new VectorDataViewType(NumberDataViewType.Single, 120), Assert.Single(schema).Type);
    }

    [Fact]
    public void AProgramsModelReadsItsScalarColumnsByNameAndLeavesUnscorableRowsEmpty()
    {
        string data = Write(Sheet.Houses.Text());
        TextLoader.Column[] columns =
            [new("Area", DataKind.Single, 0), new("Age", DataKind.Int32, 1), new("Town", DataKind.String, 2), new("Label", DataKind.Single, 4)];
        var view = _ml.Data.LoadFromTextFile(data, columns, ',', hasHeader: true);
        var model = _ml.Transforms.Categorical.OneHotEncoding("Town")
            .Append(_ml.Transforms.Conversion.ConvertType("Age"))
            .Append(_ml.Transforms.Concatenate("Features", "Area", "Age", "Town"))
            .Append(_ml.Regression.Trainers.UniLasso())
            .Fit(view);
        _ml.Model.Save(model, view.Schema, Model);
        float[] expected = [.. model.Transform(view).GetColumn<float>("Score")];

        var result = Succeed("predict", Model, Write(Sheet.Houses.Select("town", "age", "area").Set("age", 5, "0").Set("area", 2, "NA").Text(), "new.csv"));

        Assert.Equal(expected.Skip(1), Rows(result.Output).Skip(1).Select(row => (float)Number(row["prediction"])));
        Assert.Equal("", Rows(result.Output)[0]["prediction"]);
        Assert.Contains("No prediction for 1 row", result.Error);
        Assert.Equal(["Area", "Age", "Town"], Strings(Json("inspect", Model)["requiredColumns"]));
        Run("predict", Model, data, "--out", At("scored.csv")).AssertFailed(1, "line 5, column 'age'", "whole number");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AProgramsMulticlassModelReadsAVectorBySlotNamesOrElseByOrder(bool hasNames)
    {
        string wine = Repository.Data("wine.csv");
        TextLoader.Column[] columns = [new("Features", DataKind.Single, 0, 12), new("Label", DataKind.Single, 13)];
        var view = _ml.Data.CreateTextLoader(columns, ',', hasHeader: true, hasNames ? new MultiFileSource(wine) : null)
            .Load(wine);
        var model = _ml.Transforms.Conversion.MapValueToKey("Label")
            .Append(_ml.MulticlassClassification.Trainers.UniLasso())
            .Append(_ml.Transforms.Conversion.MapKeyToValue("PredictedLabel"))
            .Fit(view);
        _ml.Model.Save(model, view.Schema, Model);
        var unlabelled = new Sheet([.. File.ReadLines(wine).Select(line => line.Split(',')[..^1])]);
        var sheet = hasNames ? unlabelled.Select([.. unlabelled.Lines[0].Order()]) : unlabelled;

        var rows = Rows(Succeed("predict", Model, Write(sheet.Text())).Output);

        Assert.Equal(
            model.Transform(view).GetColumn<float>("PredictedLabel"),
            rows.Select(row => (float)Number(row["prediction"])));
        Assert.Equal(hasNames ? 0 : 1, Run("predict", Model, wine).Code);
    }

    [Fact]
    public void AFileThatIsNoUsableModelIsRefused()
    {
        Succeed("fit", Write(Sheet.Houses.Text()), "--label", "price", "--out", Model);
        var model = _ml.Model.Load(Model, out _);
        File.WriteAllBytes(At("cut.zip"), File.ReadAllBytes(Model)[..1000]);
        _ml.Model.Save(model, (DataViewSchema?)null, At("bare.zip"));
        var inputs = (ToolInputs)SavedModel.Load(_ml, Model).Inputs;
        _ml.Model.Save(model, inputs.Schema(new Manifest { Version = 3 }), At("newer.zip"));

        Run("inspect", At("absent.zip")).AssertFailed(1, "no model file");
        Run("inspect", At("data.csv")).AssertFailed(1, "not a model");
        Run("inspect", At("cut.zip")).AssertFailed(1, "damaged");
        Run("inspect", At("bare.zip")).AssertFailed(1, "without its input schema");
        Run("inspect", At("newer.zip")).AssertFailed(1, "newer version");
    }

    private sealed class Input
    {
        public float[] Numbers { get; set; } = [];

        public string[] Categories { get; set; } = [];

        public static Input Of(Dictionary<string, string> house) => new()
        {
            Numbers = [(float)Number(house["area"]), house["age"] == "" ? float.NaN : (float)Number(house["age"]), (float)Number(house["noise"])],
            Categories = [$"town={house["town"]}"],
        };

        public static SchemaDefinition Define(DataViewSchema schema)
        {
            var definition = SchemaDefinition.Create(typeof(Input));
            foreach (var column in schema)
                definition[column.Name].ColumnType = column.Type;
            return definition;
        }
    }

    private sealed class Output
    {
        public string PredictedClass { get; set; } = "";
    }
}
