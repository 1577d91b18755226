// Fits polygenic scores to simulated PLINK files, and scores other people with the saved model.
using Microsoft.ML;
using Microsoft.ML.UniLasso;
using Microsoft.ML.UniLasso.Genomics;
using PolygenicScoreSample;

DirectoryInfo folder = Directory.CreateTempSubdirectory("polygenic-score-");
string prefix = Path.Combine(folder.FullName, "chr"), modelPath = Path.Combine(folder.FullName, "model.zip");
var biobank = new SimulatedBiobank(samples: 4000, variants: 10_000, causalVariants: 40) { Chromosomes = 4 };
biobank.Write(prefix);

var ml = new MLContext(seed: 1);
PlinkData data = ml.Data.LoadFromPlink(prefix + "*", new PlinkOptions
{
    PhenotypeFile = prefix + ".pheno",
    Phenotypes = ["trait"],
    CovariateFile = prefix + ".covar",
    MinimumAlleleFrequency = 0.01,
    MaximumMissingRate = 0.05,
});
Console.WriteLine($"{data.SampleCount} people, {data.VariantCount} variants, {data.Covariates.Count} covariates");

// A split keeps the genotypes packed.
DataOperationsCatalog.TrainTestData split = ml.Data.TrainTestSplit(data, testFraction: 0.2);
ITransformer uniLasso = ml.Regression.Trainers.UniLasso("trait").Fit(split.TrainSet);
ITransformer lasso = ml.Regression.Trainers.Lasso("trait").Fit(split.TrainSet);
foreach ((string name, ITransformer model) in new[] { ("uniLasso", uniLasso), ("lasso", lasso) })
{
    IReadOnlyList<ScoredVariant> selected = PolygenicScore.FromModel(model, data.Schema).Variants;
    double rSquared = ml.Regression.Evaluate(model.Transform(split.TestSet), "trait").RSquared;
    int causal = selected.Count(variant => biobank.Effects.ContainsKey(variant.Id));
    Console.WriteLine($"{name}: test R² {rSquared:F3} with {selected.Count} variants, {causal} of them causal");
}

// The schema holds the alleles, by which the model finds its variants in other files.
ml.Model.Save(uniLasso, data.Schema, modelPath);
ITransformer loaded = ml.Model.Load(modelPath, out DataViewSchema schema);
var score = PolygenicScore.FromModel(loaded, schema);
PlinkData others = ml.Data.LoadFromPlink(
    [prefix + "3", prefix + "2", prefix + "1"],
    new PlinkOptions { MatchTo = score, CovariateFile = prefix + ".covar" });
Console.WriteLine($"Without chromosome 4: {string.Join(" ", others.Warnings)}");
Console.WriteLine($"The first genetic score is {score.Compute(others)[0]:F3}. The file for plink2 --score:");
score.Write(Console.Out);
folder.Delete(recursive: true);
