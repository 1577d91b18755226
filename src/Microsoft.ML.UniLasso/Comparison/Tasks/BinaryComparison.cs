using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Accuracy;
using Microsoft.ML.UniLasso.Trainers;
using static Microsoft.ML.UniLasso.Accuracy.Metrics;

namespace Microsoft.ML.UniLasso.Comparison.Tasks;

internal sealed class BinaryComparison(MLEnvironment environment, ComparisonOptions options)
    : ComparisonTask(environment, options)
{
    private const string ProbabilityColumnName = "Probability";

    protected override ComparisonMetric[] Metrics =>
        [ComparisonMetric.AreaUnderRocCurve, ComparisonMetric.Accuracy, ComparisonMetric.LogLoss];

    protected override BuiltInTrainer[] BuiltInTrainers =>
    [
        new("L-BFGS logistic", ml => ml.BinaryClassification.Trainers.LbfgsLogisticRegression(
            WithColumns(new LbfgsLogisticRegressionBinaryTrainer.Options { NumberOfThreads = 1 }))),
        new("SDCA logistic", ml => ml.BinaryClassification.Trainers.SdcaLogisticRegression(
            WithColumns(new SdcaLogisticRegressionBinaryTrainer.Options { NumberOfThreads = 1 }))),
        new("SGD logistic", ml => ml.BinaryClassification.Trainers.SgdCalibrated(
            WithColumns(new SgdCalibratedTrainer.Options { NumberOfThreads = 1 }))),

        // It has an option for a weight column, but never reads it.
        new("Linear SVM", ml => ml.BinaryClassification.Trainers.LinearSvm(WithColumns(new LinearSvmTrainer.Options())),
            TakesWeights: false),
        new("Averaged perceptron",
            ml => ml.BinaryClassification.Trainers.AveragedPerceptron(
                WithColumns(new AveragedPerceptronTrainer.Options())), TakesWeights: false),
    ];

    public override Dictionary<ComparisonMetric, double> Evaluate(IDataView scored, Outcomes outcomes, int[] classes)
    {
        bool[] positive = Array.ConvertAll(outcomes.Labels, label => label == 1);
        float[] scores = ReadScores(scored, positive.Length);
        bool[] predicted = scored.Schema.GetColumnOrNull("PredictedLabel") is { Type: BooleanDataViewType } column
            ? [.. scored.GetColumn<bool>(column)]
            : Array.ConvertAll(scores, score => score > 0);
        int[] rows = [.. Enumerable.Range(0, scores.Length)];
        var curve = new RocCurve(rows, outcomes.Labels, outcomes.Weights, Array.ConvertAll(scores, s => (double)s));
        var values = new Dictionary<ComparisonMetric, double>
        {
            [ComparisonMetric.AreaUnderRocCurve] = curve.Area,
            [ComparisonMetric.Accuracy] = outcomes.Mean(row => predicted[row] == positive[row] ? 1 : 0),
        };

        // A column of that name that came with the data is not the model's.
        if (scored.Schema.GetColumnOrNull(ProbabilityColumnName)?.Index > scored.Schema[ScoreColumnName].Index)
        {
            float[] probabilities = ReadScores(scored, positive.Length, ProbabilityColumnName);
            values[ComparisonMetric.LogLoss] = outcomes.Mean(
                row => LogLoss(positive[row] ? probabilities[row] : 1.0 - probabilities[row]));
        }
        return values;
    }

    protected override double[] ReadLabels(IDataView featurized) =>
        FeaturizedColumns.ReadFlags(featurized, Options.LabelColumnName, "label", nameof(Options.LabelColumnName));

    protected override UniLassoOptions CreateOptions() =>
        new UniLassoBinaryTrainer.Options { LabelColumnName = Options.LabelColumnName };
}
