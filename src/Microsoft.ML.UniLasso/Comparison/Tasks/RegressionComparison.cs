using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Trainers;
using static Microsoft.ML.UniLasso.Accuracy.Metrics;

namespace Microsoft.ML.UniLasso.Comparison.Tasks;

internal class RegressionComparison(MLEnvironment environment, ComparisonOptions options)
    : ComparisonTask(environment, options)
{
    private const int MostStrata = 10;

    protected override ComparisonMetric[] Metrics =>
        [ComparisonMetric.MeanSquaredError, ComparisonMetric.RootMeanSquaredError, ComparisonMetric.MeanAbsoluteError,
            ComparisonMetric.RSquared];

    protected override BuiltInTrainer[] BuiltInTrainers =>
    [
        new("SDCA",
            ml => ml.Regression.Trainers.Sdca(WithColumns(new SdcaRegressionTrainer.Options { NumberOfThreads = 1 }))),
        new("Online gradient descent",
            ml => ml.Regression.Trainers.OnlineGradientDescent(WithColumns(new OnlineGradientDescentTrainer.Options())),
            TakesWeights: false),
    ];

    /// <summary>Quantiles of the label, so that a long tail is spread over the folds.</summary>
    public override IEnumerable<int> Stratify(double[] labels)
    {
        int count = Math.Clamp(labels.Length / Options.NumberOfFolds, 1, MostStrata);
        int[] strata = new int[labels.Length];
        long rank = 0;
        foreach (int row in Enumerable.Range(0, labels.Length).OrderBy(row => labels[row]))
            strata[row] = (int)(rank++ * count / labels.Length);
        return strata;
    }

    public override void CheckFolds(GroupedFolds key, int[] folds, double[] labels) =>
        key.CheckIsNot(Options.LabelColumnName);

    public override Dictionary<ComparisonMetric, double> Evaluate(IDataView scored, Outcomes outcomes, int[] classes)
    {
        double[] scores = Array.ConvertAll(ReadScores(scored, outcomes.Labels.Length), score => (double)score);
        return OfRegression.Zip(Regression(outcomes.Labels, scores, outcomes.Weights)).ToDictionary();
    }

    protected override double[] ReadLabels(IDataView featurized) =>
        FeaturizedColumns.ReadNumbers(featurized, Options.LabelColumnName, "label", nameof(Options.LabelColumnName));

    protected override UniLassoOptions CreateOptions() =>
        new UniLassoRegressionTrainer.Options { LabelColumnName = Options.LabelColumnName };
}
