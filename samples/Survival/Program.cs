// A sparse Cox model of survival with primary biliary cholangitis: hazard ratios, metrics and patients' curves.
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso;

const double Year = 365;
var ml = new MLContext(seed: 1);

// Given a sample, the loader names the slots of Features from the header.
var csv = new MultiFileSource(Path.Combine(AppContext.BaseDirectory, "pbc.csv"));
IDataView patients = ml.Data.CreateTextLoader(
    [new("Features", DataKind.Single, 0, 16), new("Time", DataKind.Single, 17), new("Event", DataKind.Boolean, 18)],
    separatorChar: ',',
    hasHeader: true,
    dataSample: csv).Load(csv);

UniLassoSurvivalTrainer trainer = ml.Survival().Trainers.UniLasso(new UniLassoSurvivalTrainer.Options { Horizons = [Year, 5 * Year] });
ITransformer model = trainer.Fit(patients);
Console.WriteLine(model.GetUniLassoReport());

SurvivalMetrics[] folds = [.. ml.Survival().CrossValidate(patients, trainer, numberOfFolds: 5).Select(fold => fold.Metrics)];
Console.WriteLine();
Console.WriteLine("On held-out patients (mean of 5 folds):");
Console.WriteLine($"  Concordance: Harrell {folds.Average(fold => fold.HarrellConcordance):F3}, Uno {folds.Average(fold => fold.UnoConcordance):F3}");
Console.WriteLine($"  Brier score: {folds.Average(fold => fold.BrierScores[0]):F3} at 1 year, {folds.Average(fold => fold.BrierScores[1]):F3} at 5 years");

// The saved model gives the probabilities at its horizons, and its report the whole curve.
using var file = new MemoryStream();
ml.Model.Save(model, patients.Schema, file);
file.Position = 0;
ITransformer loaded = ml.Model.Load(file, out _);
UniLassoReport report = loaded.GetUniLassoReport();
IDataView scored = loaded.Transform(ml.Data.TakeRows(patients, 5));

Console.WriteLine();
Console.WriteLine(" Score  1 year  5 years  10 years  Median survival");
foreach ((float score, float[] alive) in scored.GetColumn<float>("Score").Zip(scored.GetColumn<float[]>("SurvivalProbability")))
{
    SurvivalCurve curve = report.GetSurvivalCurve(score);
    string median = curve.MedianTime is { } days ? $"{days / Year:F1} years" : $"over {curve.LastObservedTime / Year:F1} years";
    Console.WriteLine($"{score,6:F2}  {alive[0],6:F2}  {alive[1],7:F2}  {curve.At(10 * Year),8:F2}  {median}");
}
