// From a CSV file with text and empty cells to a saved model that predicts car prices.
using CarPrices;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

var ml = new MLContext(seed: 1);

// Without MissingRealsAsNaNs, ML.NET reads an empty cell as 0.
IDataView cars = ml.Data.LoadFromTextFile<Car>(
    Path.Combine(AppContext.BaseDirectory, "cars.csv"),
    new TextLoader.Options { Separators = [','], HasHeader = true, MissingRealsAsNaNs = true });
DataOperationsCatalog.TrainTestData split = ml.Data.TrainTestSplit(ml.Data.FilterRowsByMissingValues(cars, nameof(Car.Price)), testFraction: 0.25);

string[] numbers = [.. cars.Schema.Where(column => column.Type is NumberDataViewType && column.Name != nameof(Car.Price)).Select(column => column.Name)];
string[] categories = [.. cars.Schema.Where(column => column.Type is TextDataViewType).Select(column => column.Name)];
var model = ml.Transforms.ReplaceMissingValues([.. numbers.Select(name => new InputOutputColumnPair(name))], MissingValueReplacingEstimator.ReplacementMode.Mean)
    .Append(ml.Transforms.Categorical.OneHotEncoding([.. categories.Select(name => new InputOutputColumnPair(name))]))
    .Append(ml.Transforms.Concatenate("Features", [.. numbers, .. categories]))
    .Append(ml.Regression.Trainers.UniLasso(labelColumnName: nameof(Car.Price)))
    .Fit(split.TrainSet);
Console.WriteLine(model.GetUniLassoReport());

RegressionMetrics metrics = ml.Regression.Evaluate(model.Transform(split.TestSet), labelColumnName: nameof(Car.Price));
Console.WriteLine();
Console.WriteLine($"Test error: RMSE {metrics.RootMeanSquaredError:F0}, R-squared {metrics.RSquared:F3}");

string path = Path.GetFullPath(args is [string given] ? given : "model.zip");
ml.Model.Save(model, cars.Schema, path);
Console.WriteLine($"Saved {path}");

// From here on, only Microsoft.ML is needed.
ITransformer loaded = ml.Model.Load(path, out _);
using PredictionEngine<Car, PricePrediction> engine = ml.Model.CreatePredictionEngine<Car, PricePrediction>(loaded);
Console.WriteLine();
Console.WriteLine("The reloaded model on cars that it has not seen:");
foreach (Car car in ml.Data.CreateEnumerable<Car>(split.TestSet, reuseRowObject: false).DistinctBy(car => car.Make).Take(5))
    Console.WriteLine($"  {car.Make + " " + car.BodyStyle,-24} predicted {engine.Predict(car).Score,6:F0}, listed at {car.Price,6:F0}");
