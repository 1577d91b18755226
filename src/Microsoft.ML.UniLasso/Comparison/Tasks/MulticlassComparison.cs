using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Trainers;
using static Microsoft.ML.UniLasso.Accuracy.Metrics;

namespace Microsoft.ML.UniLasso.Comparison.Tasks;

internal sealed class MulticlassComparison(MLEnvironment environment, ComparisonOptions options)
    : ComparisonTask(environment, options)
{
    protected override ComparisonMetric[] Metrics =>
        [ComparisonMetric.Accuracy, ComparisonMetric.MacroAccuracy, ComparisonMetric.LogLoss];

    protected override BuiltInTrainer[] BuiltInTrainers =>
    [
        new("L-BFGS maximum entropy", ml => ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(
            WithColumns(new LbfgsMaximumEntropyMulticlassTrainer.Options { NumberOfThreads = 1 }))),
        new("SDCA maximum entropy", ml => ml.MulticlassClassification.Trainers.SdcaMaximumEntropy(
            WithColumns(new SdcaMaximumEntropyMulticlassTrainer.Options { NumberOfThreads = 1 }))),
    ];

    public override Dictionary<ComparisonMetric, double> Evaluate(IDataView scored, Outcomes outcomes, int[] classes)
    {
        if (scored.Schema.GetColumnOrNull(ScoreColumnName) is not { Type: VectorDataViewType vector } column
            || vector.ItemType != NumberDataViewType.Single)
            throw new InvalidOperationException(
                $"The model gives no '{ScoreColumnName}' vector. Is it a multiclass trainer?");
        double[] labels = outcomes.Labels, weights = outcomes.Weights;
        float[][] scores = CheckScores(
            scored.GetColumn<float[]>(column), labels.Length, row => row.All(float.IsFinite));

        // A class that the training rows lack has a NaN label here. It counts as a mistake, where ML.NET's evaluator
        // skips it.
        double Right(int row) => Array.IndexOf(scores[row], scores[row].Max()) == labels[row] ? 1 : 0;
        var values = new Dictionary<ComparisonMetric, double>
        {
            [ComparisonMetric.Accuracy] = outcomes.Mean(Right),
            [ComparisonMetric.MacroAccuracy] = MacroAccuracy(classes, weights, row => Right(row) == 1),
        };
        if (scores.All(row => row.Min() >= 0 && Math.Abs(row.Sum() - 1) < 1e-3))
            values[ComparisonMetric.LogLoss] = outcomes.Mean(
                row => LogLoss(labels[row] < scores[row].Length ? scores[row][(int)labels[row]] : 0));
        return values;
    }

    protected override double[] ReadLabels(IDataView featurized) => featurized
        .GetColumn<uint>(FeaturizedColumns.Find(
            featurized, Options.LabelColumnName, "label", nameof(Options.LabelColumnName), ColumnKind.Key))
        .Select(key => key == 0 ? double.NaN : key - 1).ToArray();

    protected override UniLassoOptions CreateOptions() =>
        new UniLassoMulticlassTrainer.Options { LabelColumnName = Options.LabelColumnName };
}
