using static Microsoft.ML.UniLasso.Studies.Fits;
using static Microsoft.ML.UniLasso.Studies.Measures;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>Test errors over random splits of real data.</summary>
internal static class RealDataStudies
{
    /// <summary>The studies whose data are not in the repository. Each takes the path of its file.</summary>
    public static OrderedDictionary<string, Action<string>> Genomics { get; } =
        new() { ["leukemia"] = Leukemia, ["nrti"] = Nrti, ["dlbcl"] = Dlbcl, ["khan"] = Khan };

    public static void Spam() =>
        Halves(20, CsvTable.Bundled("spam.csv"), UniLassoFamily.Binomial, TestErrors.Misclassified)
            .Print("4,601 × 57, error rate");

    private static void Leukemia(string path) =>
        Halves(50, new(path), UniLassoFamily.Binomial, TestErrors.Misclassified).Print(
            "72 × 7,129, error rate",
            new(LassoRow, Error, 0.089, 20, 0.011), new(LassoRow, Features, 14, 20),
            new(UniLassoRow, Error, 0.096, 20, 0.011), new(UniLassoRow, Features, 10.6, 20));

    private static void Nrti(string path) =>
        Halves(50, new(path), UniLassoFamily.Gaussian, TestErrors.MeanSquared).Print(
            "1,246 × 228, mean squared error",
            new(LassoRow, Error, 0.038, 20), new(LassoRow, Features, 51, 20),
            new(UniLassoRow, Error, 0.039, 17), new(UniLassoRow, Features, 34, 17));

    private static void Dlbcl(string path) => Halves(30, new(path), UniLassoFamily.Cox, TestErrors.Discordance).Print(
        "240 × 1,000, 1 − concordance",
        new(LassoRow, Error, 0.436, 10, 0.013), new(LassoRow, Features, 8.5, 10),
        new(UniLassoRow, Error, 0.411, 10, 0.010), new(UniLassoRow, Features, 11, 10));

    private static void Khan(string path)
    {
        Sample tumors = new CsvTable(path).ToSample(UniLassoFamily.Gaussian);
        Results.Of(30, random =>
        {
            (Sample training, Sample test) = tumors.Split(random, trainingRows: 63);
            var ml = new MLContext(seed: 0);
            var trainers = ml.MulticlassClassification.Trainers;
            return [.. Measure(LassoRow, trainers.Lasso()), .. Measure(UniLassoRow, trainers.UniLasso())];

            Measurement[] Measure(string method, UniLassoMulticlassTrainer trainer)
            {
                var pipeline = ml.Transforms.Conversion.MapValueToKey("Label").Append(trainer);
                ITransformer model = pipeline.Fit(training.ToDataView(ml));
                double accuracy = model.EvaluateUniLasso(test.ToDataView(ml))[ComparisonMetric.Accuracy].Model;
                int genes = model.GetUniLassoReports().SelectMany(r => r.Coefficients).DistinctBy(c => c.Index).Count();
                return [new(method, Error, (1 - accuracy) * test.Y.Length), new(method, Features, genes)];
            }
        }).Against(LassoRow, Error).Print("83 × 2,308, errors in 20",
            new(LassoRow, Error, 0, 15), new(LassoRow, Features, 57, 15),
            new(UniLassoRow, Error, 0, 15), new(UniLassoRow, Features, 35, 15));
    }

    private static Results Halves(
        int splits, CsvTable table, UniLassoFamily family, Func<Sample, double[], double> error)
    {
        Sample data = table.ToSample(family);
        return Results.Of(splits, random =>
        {
            (Sample training, Sample test) = data.Split(random);
            return training.Rivals().SelectMany(fit => Of(fit.Method, error(test, test.Scores(fit.Model)), fit.Model));
        }).Against(LassoRow, Error);
    }
}
