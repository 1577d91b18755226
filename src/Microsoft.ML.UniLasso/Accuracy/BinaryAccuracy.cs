namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>The accuracy of a binary model, or of one class against the rest.</summary>
internal static class BinaryAccuracy
{
    private const int MostBins = 10;
    private const int RocSteps = 50;

    // Closer together near 0, where a good model's curve does all of its rising.
    private static readonly double[] s_falsePositiveRates =
        [.. Enumerable.Range(0, RocSteps + 1).Select(step => (double)(step * step) / (RocSteps * RocSteps))];

    public static UniLassoAccuracy Measure(ScoredRows rows)
    {
        double[] labels = rows.Labels;
        var folds = new RankedFolds(rows, set => Array.Exists(set, row => labels[row] != labels[set[0]]));
        RocCurve[] Curves(double[] scores)
        {
            double[] comparable = folds.Comparable(scores);
            return Array.ConvertAll(folds.Sets, set => new RocCurve(set, labels, rows.Weights, comparable));
        }

        double[] Values(RocCurve[] curves, Func<int, bool> predicts, double[] probabilities) =>
        [
            RankedFolds.Mean([.. curves.Select(curve => curve.Area())], [.. curves.Select(curve => curve.Weight)]),
            rows.Mean(row => predicts(row) ? labels[row] : 1 - labels[row]),
            rows.Mean(row => Metrics.LogLoss(labels[row] == 1 ? probabilities[row] : 1 - probabilities[row])),
        ];

        bool Predicts(int row) => rows.PredictedLabels?[row] ?? rows.Scores[row] > 0;
        double[] probabilities = rows.Probabilities ?? Metrics.Probabilities(rows.Scores);
        RocCurve[] ofModel = Curves(rows.Scores);
        AccuracyFigure[] figures = rows.Figures(
            [ComparisonMetric.AreaUnderRocCurve, ComparisonMetric.Accuracy, ComparisonMetric.LogLoss],
            Values(ofModel, Predicts, probabilities),
            scores => Values(Curves(scores), row => scores[row] > 0, Metrics.Probabilities(scores)));
        CalibrationBin[] bins =
            double.IsNaN(figures[^1].Model) ? [] : CalibrationBins.Of(rows, probabilities, MostBins);
        return new UniLassoAccuracy(rows.Family, figures)
        {
            NumberOfFolds = rows.FoldCount,
            RowCount = rows.Count(_ => true),
            SkippedRowCount = rows.SkippedRowCount,
            ClassNames = ["false", "true"],
            ConfusionMatrix = ConfusionMatrix(rows, 2, row => (int)labels[row], row => Predicts(row) ? 1 : 0),
            Calibration = bins.AsReadOnly(),
            RocCurve = MeanCurve(ofModel).AsReadOnly(),
        };
    }

    /// <summary>The weight of the rows by actual and predicted class, scaled to add up to their number.</summary>
    public static IReadOnlyList<IReadOnlyList<double>> ConfusionMatrix(
        ScoredRows rows, int classCount, Func<int, int> actual, Func<int, int> predicted)
    {
        double[][] cells = [.. Enumerable.Range(0, classCount).Select(_ => new double[classCount])];
        for (int row = 0; row < rows.Length; row++)
            cells[actual(row)][predicted(row)] += rows.Weights[row];

        // Equal weights give integers, whatever their scale.
        double scale = rows.Count(_ => true) / cells.Sum(line => line.Sum());
        double Count(double weight) =>
            Math.Abs(weight * scale - Math.Round(weight * scale)) < 1e-3 ? Math.Round(weight * scale) : weight * scale;
        return Array.ConvertAll(cells, line => (IReadOnlyList<double>)Array.ConvertAll(line, Count).AsReadOnly())
            .AsReadOnly();
    }

    /// <summary>The curves are averaged with the weights of their areas, so the mean curve has the mean area.</summary>
    private static RocPoint[] MeanCurve(RocCurve[] curves)
    {
        RocCurve[] defined = Array.FindAll(curves, curve => !double.IsNaN(curve.Area()));
        double[] weights = Array.ConvertAll(defined, curve => curve.Weight);
        double[][] rates = Array.ConvertAll(defined, curve => curve.TruePositiveRates(s_falsePositiveRates));
        RocPoint Point(double falsePositiveRate, int k) =>
            new(falsePositiveRate, Math.Min(1, Metrics.Mean(weights, fold => rates[fold][k])));
        return defined.Length == 0 ? [] : [.. s_falsePositiveRates.Select(Point)];
    }
}
