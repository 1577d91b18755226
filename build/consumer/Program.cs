// Trains each kind of model on diabetes.csv, checks that it survives saving and loading, and fits a few genotypes.
using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso;
using Microsoft.ML.UniLasso.Genomics;
using Microsoft.ML.UniLasso.Reporting;

var ml = new MLContext(seed: 1);
IDataView file = ml.Data.LoadFromTextFile(args[0], [new("Features", DataKind.Single, 0, 9), new("Label", DataKind.Single, 10)], ',', hasHeader: true);
IDataView data = ml.Transforms.Expression("Flag", "y => y > 140", "Label").Append(ml.Transforms.Conversion.MapValueToKey("Key", "Flag"))
    .Fit(file).Transform(file);
IEstimator<ITransformer>[] trainers =
[
    ml.Regression.Trainers.UniLasso(),
    ml.Regression.Trainers.UniLassoPoisson(),
    ml.BinaryClassification.Trainers.UniLasso("Flag"),
    ml.MulticlassClassification.Trainers.UniLasso("Key"),
    ml.Survival().Trainers.UniLasso(new UniLassoSurvivalTrainer.Options { TimeColumnName = "Label", EventColumnName = "Flag", Horizons = [200] }),
];

foreach (IEstimator<ITransformer> trainer in trainers)
{
    ITransformer fitted = trainer.Fit(data);
    using var saved = new MemoryStream();
    ml.Model.Save(fitted, data.Schema, saved);
    ITransformer loaded = ml.Model.Load(saved, out _);
    IReadOnlyList<UniLassoReport> reports = loaded.GetUniLassoReports();
    if (reports[0].Coefficients.Count == 0 || $"{reports[0]}" != $"{fitted.GetUniLassoReports()[0]}" || !reports.ToHtml().Contains("<svg", StringComparison.Ordinal))
        throw new InvalidOperationException($"{trainer.GetType().Name} did not come back whole.");
}

// Each byte holds four people's genotypes. The trait follows the first variant.
const int People = 40;
File.WriteAllBytes("toy.bed", [0x6c, 0x1b, 0x01, .. Enumerable.Repeat<byte>(0b11_11_00_00, People / 4), .. Enumerable.Repeat<byte>(0b11_00_11_00, People / 4)]);
File.WriteAllLines("toy.bim", ["1 causal 0 100 A G", "1 other 0 200 C T"]);
File.WriteAllLines("toy.fam", Enumerable.Range(0, People).Select(person => $"f p{person} 0 0 1 {(person % 4 < 2 ? 30 : 10) + (person % 3)}"));
PlinkData genotypes = ml.Data.LoadFromPlink("toy", new PlinkOptions { Phenotypes = ["PHENO1"] });
var score = PolygenicScore.FromModel(ml.Regression.Trainers.UniLasso("PHENO1").Fit(genotypes), genotypes.Schema);
if (score.Variants[0].Id != "causal")
    throw new InvalidOperationException("The polygenic score lacks the causal variant.");

double explained = ml.Regression.Evaluate(trainers[0].Fit(data).Transform(data)).RSquared;
string? version = FileVersionInfo.GetVersionInfo(typeof(MLContext).Assembly.Location).ProductVersion?.Split('+')[0];
Console.WriteLine($"Trained {trainers.Length} models on Microsoft.ML {version}; R² {explained:F2}.");
return explained > 0.45 ? 0 : 1;
