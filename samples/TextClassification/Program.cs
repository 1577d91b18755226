// From raw text to the few words that predict its label. The features stay sparse throughout.
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms.Text;
using Microsoft.ML.UniLasso;
using TextClassification;

var ml = new MLContext(seed: 1);
IDataView train = ml.Data.LoadFromEnumerable(Review.Generate(5000, seed: 1));
IDataView test = ml.Data.LoadFromEnumerable(Review.Generate(2000, seed: 2));

// Counts of words and of pairs of words. Without a norm, a coefficient is the change in log-odds for each mention.
var words = new TextFeaturizingEstimator.Options
{
    WordFeatureExtractor = new WordBagEstimator.Options { NgramLength = 2, UseAllLengths = true },
    CharFeatureExtractor = null,
    KeepPunctuations = false,
    Norm = TextFeaturizingEstimator.NormFunction.None,
};

// With more features than rows, only cross-validating both stages gives an honest error.
var model = ml.Transforms.Text.FeaturizeText("Features", words, nameof(Review.Text))
    .Append(ml.BinaryClassification.Trainers.UniLasso(new UniLassoBinaryTrainer.Options
    {
        LabelColumnName = nameof(Review.Liked),
        CrossValidation = CrossValidationScheme.BothStages,
        Selection = LambdaSelection.OneStandardError,
    }))
    .Fit(train);

UniLassoReport report = model.GetUniLassoReport();
Console.WriteLine($"Chose {report.Coefficients.Count} of {report.FeatureNames.Count:N0} words and pairs of words, from {report.RowCount:N0} reviews:");
foreach (UniLassoCoefficient word in report.Coefficients.OrderByDescending(word => word.Value))
    Console.WriteLine($"  {word.Name,-20} {word.Value,6:+0.00;-0.00}");

CalibratedBinaryClassificationMetrics metrics = ml.BinaryClassification.Evaluate(model.Transform(test), nameof(Review.Liked));
Console.WriteLine();
Console.WriteLine($"On new reviews: accuracy {metrics.Accuracy:F3}, area under the ROC curve {metrics.AreaUnderRocCurve:F3}");
