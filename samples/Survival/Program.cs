// A clinical study: which findings predict death in the Mayo Clinic's trial of primary biliary cholangitis, beyond
// treatment, age and sex? Those three are covariates, and each stage of the disease is a stratum.
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso;

const double Year = 365;
var ml = new MLContext(seed: 1);

// Given a sample, the loader names the slots of Features from the header.
var csv = new MultiFileSource(Path.Combine(AppContext.BaseDirectory, "pbc.csv"));
TextLoader.Column[] columns =
[
    new("Features", DataKind.Single, 0, 15),
    new("Stage", DataKind.String, 16),
    new("Time", DataKind.Single, 17),
    new("Event", DataKind.Boolean, 18),
];
IDataView patients = ml.Data.CreateTextLoader(columns, separatorChar: ',', hasHeader: true, dataSample: csv).Load(csv);

UniLassoSurvivalTrainer trainer = ml.Survival().Trainers.UniLasso(new UniLassoSurvivalTrainer.Options
{
    Covariates = ["trt", "age", "female"],
    StrataColumnName = "Stage",
    Ties = TieMethod.Efron,
    Horizons = [Year, 5 * Year],
});
ITransformer model = trainer.Fit(patients);

// The report sets the model's held-out concordance beside that of the covariates alone.
Console.WriteLine(model.GetUniLassoReport());

// Concordance compares patients of the same stage.
SurvivalMetrics[] folds = [.. ml.Survival().CrossValidate(patients, trainer).Select(fold => fold.Metrics)];
Console.WriteLine($"""

    With the penalty also chosen without the held-out patients (mean of {folds.Length} folds):
      Concordance             {folds.Average(fold => fold.HarrellConcordance):F3}
      Brier score at 1 year   {folds.Average(fold => fold.BrierScores[0]):F3}
      Brier score at 5 years  {folds.Average(fold => fold.BrierScores[1]):F3}

    """);

// The saved model gives the probabilities at its horizons, and its report the whole curve.
using var file = new MemoryStream();
ml.Model.Save(model, patients.Schema, file);
file.Position = 0;
ITransformer loaded = ml.Model.Load(file, out _);
UniLassoReport report = loaded.GetUniLassoReport();
IDataView scored = loaded.Transform(ml.Data.TakeRows(patients, 5));

Console.WriteLine("Stage  Score  1 year  5 years  10 years  Median survival");
foreach (Prediction patient in ml.Data.CreateEnumerable<Prediction>(scored, reuseRowObject: false))
{
    SurvivalCurve curve = report.GetSurvivalCurve(patient.Score, patient.Stage);
    float[] alive = patient.SurvivalProbability;
    string median = curve.MedianTime is { } days ? $"{days / Year:F1}" : $"over {curve.LastObservedTime / Year:F1}";
    Console.WriteLine($"{patient.Stage,5} {patient.Score,6:F2}  {alive[0],6:F2}  {alive[1],7:F2}  "
        + $"{curve.At(10 * Year),8:F2}  {median} years");
}

internal sealed class Prediction
{
    public string Stage { get; set; } = "";

    public float Score { get; set; }

    public float[] SurvivalProbability { get; set; } = [];
}
