namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>
/// The accuracy of one model per class taken together, as they score: the highest wins, and the probabilities are
/// scaled to sum to 1. Its memory does not grow with the number of classes.
/// </summary>
internal static class MulticlassAccuracy
{
    public static UniLassoAccuracy Measure(IEnumerable<ScoredRows> classes, IReadOnlyList<string> classNames)
    {
        using IEnumerator<ScoredRows> each = classes.GetEnumerator();
        each.MoveNext();
        ScoredRows rows = each.Current;
        int[] actual = new int[rows.Length];
        Tally model = new(rows.Length), featureless = new(rows.Length);
        Tally? covariates = rows.CovariateScores is null ? null : new(rows.Length);
        var ofClasses = new List<UniLassoAccuracy>();
        do
        {
            ScoredRows current = each.Current;
            int index = ofClasses.Count;
            for (int row = 0; row < actual.Length; row++)
                actual[row] = current.Labels[row] == 1 ? index : actual[row];
            model.Add(index, current.Labels, current.Scores, current.Probabilities);
            featureless.Add(index, current.Labels, current.FeaturelessScores);
            covariates?.Add(index, current.Labels, current.CovariateScores!);
            ofClasses.Add(BinaryAccuracy.Measure(current));
        }
        while (each.MoveNext());

        double[] Values(Tally tally) =>
        [
            rows.Mean(row => tally.Predicted[row] == actual[row] ? 1 : 0),
            Metrics.MacroAccuracy(
                actual, rows.RowWeights, row => tally.Predicted[row] == actual[row]),
            rows.Mean(row => Metrics.LogLoss(tally.ProbabilityOfActual(row))),
        ];

        AccuracyFigure[] figures = Metrics.Figures(
            [ComparisonMetric.Accuracy, ComparisonMetric.MacroAccuracy, ComparisonMetric.LogLoss],
            Values(model),
            Values(featureless),
            covariates is null ? null : Values(covariates));
        return new UniLassoAccuracy(UniLassoFamily.Binomial, figures)
        {
            NumberOfFolds = rows.FoldCount,
            RowCount = rows.Count(),
            SkippedRowCount = rows.SkippedRowCount,
            ClassNames = classNames.ToArray().AsReadOnly(),
            ConfusionMatrix = BinaryAccuracy.ConfusionMatrix(rows, ofClasses.Count, actual, model.Predicted),
            Classes = ofClasses.AsReadOnly(),
        };
    }

    /// <summary>What the classes seen so far say of each row.</summary>
    private sealed class Tally(int length)
    {
        private readonly double[] _best = new double[length], _sums = new double[length], _actual = new double[length];

        public int[] Predicted { get; } = new int[length];

        public double ProbabilityOfActual(int row) => _sums[row] == 0 ? 0 : _actual[row] / _sums[row];

        public void Add(int index, double[] labels, double[] scores, double[]? probabilities = null)
        {
            probabilities ??= Metrics.Probabilities(scores);
            for (int row = 0; row < length; row++)
            {
                _sums[row] += probabilities[row];
                _actual[row] += labels[row] * probabilities[row];
                if (index == 0 || scores[row] > _best[row])
                    (_best[row], Predicted[row]) = (scores[row], index);
            }
        }
    }
}
