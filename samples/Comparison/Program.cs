// Compares uniLasso with ML.NET's linear trainers and FastTree, and saves the sparsest good model with its pages.
using Comparison;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso;
using Microsoft.ML.UniLasso.Reporting;

var ml = new MLContext(seed: 1);
switch (args)
{
    case [] or ["tumours"]:
        var tumours = LoadNumbers("wdbc.csv", features: 30, DataKind.Boolean);
        Show("tumours", tumours, ml.BinaryClassification.CompareTrainers(tumours, options: new ComparisonOptions
        {
            Candidates = { new("FastTree", ml.BinaryClassification.Trainers.FastTree()) },
        }));
        return 0;
    case ["cars"]:
        var cars = CarData.Load(ml, Path.Combine(AppContext.BaseDirectory, "cars.csv"));
        Show("cars", cars, ml.Regression.CompareTrainers(cars, CarData.Featurizer(ml), new ComparisonOptions
        {
            LabelColumnName = "Price",
            PrimaryMetric = ComparisonMetric.RootMeanSquaredError,
            Candidates = { new("FastTree", ml.Regression.Trainers.FastTree(labelColumnName: "Price")) },
        }));
        return 0;
    case ["counterexample"]:
        var rows = LoadNumbers("counterexample.csv", features: 20, DataKind.Single);
        Show("counterexample", rows, ml.Regression.CompareTrainers(rows));
        return 0;
    case ["medium-snr"]:
        MediumSnr.Run();
        return 0;
    default:
        Console.Error.WriteLine("Name one of: tumours, cars, counterexample, medium-snr.");
        return 2;
}

// The label follows the features, and the header names them.
IDataView LoadNumbers(string file, int features, DataKind label) => ml.Data.LoadFromTextFile(
    Path.Combine(AppContext.BaseDirectory, file),
    new TextLoader.Options { Columns = [new("Features", DataKind.Single, 0, features - 1), new("Label", label, features)], Separators = [','], HasHeader = true });

void Show(string name, IDataView data, Leaderboard leaderboard)
{
    Console.WriteLine(leaderboard);
    string folder = Directory.CreateDirectory(Path.Combine("artifacts", name)).FullName;
    leaderboard.SaveHtml(Path.Combine(folder, "leaderboard.html"));

    ITransformer model = leaderboard.Sparsest!.Refit();
    ml.Model.Save(model, data.Schema, Path.Combine(folder, "model.zip"));
    if (model.TryGetUniLassoReports(out var reports))
        reports.SaveHtml(Path.Combine(folder, "model.html"));
    Console.WriteLine($"{Environment.NewLine}Saved {leaderboard.Sparsest.Name} as model.zip, with the pages, in {folder}");
}
