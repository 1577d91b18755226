using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>The accuracy of a binary model, or of one class against the rest.</summary>
internal static class BinaryAccuracy
{
    private const int MostBins = 10;
    private const int RocSteps = 50;

    public static UniLassoAccuracy Measure(ScoredRows rows)
    {
        double[] labels = rows.Labels;
        var folds = new RankedFolds(rows, set => HasBothClasses(set, labels));
        RocCurve[] Curves(double[] scores)
        {
            double[] comparable = folds.Comparable(scores);
            return Array.ConvertAll(folds.Sets, set => new RocCurve(set, labels, rows.Weights, comparable));
        }

        double[] Values(RocCurve[] curves, int[] predicted, double[] probabilities)
        {
            double area = RankedFolds.Mean(curves.Length, fold => curves[fold].Area, fold => curves[fold].Weight);
            (double accuracy, double logLoss) = Metrics.Binary(labels, probabilities, predicted, rows.RowWeights);
            return [area, accuracy, logLoss];
        }

        int[] predicted =
            rows.PredictedLabels is { } own ? Array.ConvertAll(own, Convert.ToInt32) : Classes(rows.Scores);
        double[] probabilities = rows.Probabilities ?? Metrics.Probabilities(rows.Scores);
        RocCurve[] ofModel = Curves(rows.RankingScores);
        AccuracyFigure[] figures = rows.Figures(
            [ComparisonMetric.AreaUnderRocCurve, ComparisonMetric.Accuracy, ComparisonMetric.LogLoss],
            Values(ofModel, predicted, probabilities),
            scores => Values(Curves(scores), Classes(scores), Metrics.Probabilities(scores)));
        bool hasProbabilities = !double.IsNaN(figures[^1].Model);
        double[] binned = rows.RankingScores == rows.Scores ? probabilities : Metrics.Probabilities(rows.RankingScores);
        CalibrationBin[] bins = hasProbabilities ? CalibrationBins.Of(rows, binned, MostBins) : [];
        return new UniLassoAccuracy(rows.Family, figures)
        {
            NumberOfFolds = rows.FoldCount,
            RowCount = rows.Count(),
            SkippedRowCount = rows.SkippedRowCount,
            ClassNames = ["false", "true"],
            ConfusionMatrix = ConfusionMatrix(rows, classCount: 2, Classes(labels), predicted),
            Calibration = bins.AsReadOnly(),
            RocCurve = MeanCurve(ofModel).AsReadOnly(),
        };
    }

    /// <summary>The weight of the rows by actual and predicted class, scaled to add up to their number.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static IReadOnlyList<IReadOnlyList<double>> ConfusionMatrix(
        ScoredRows rows, int classCount, int[] actual, int[] predicted)
    {
        double[][] cells = new double[classCount][];
        for (int k = 0; k < classCount; k++)
            cells[k] = new double[classCount];
        double total = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            cells[actual[row]][predicted[row]] += rows.Weights[row];
            total += rows.Weights[row];
        }

        // Equal weights give integers, whatever their scale.
        double scale = rows.Count() / total;
        foreach (double[] line in cells)
        {
            for (int k = 0; k < classCount; k++)
            {
                double count = line[k] * scale;
                line[k] = Math.Abs(count - Math.Round(count)) < 1e-3 ? Math.Round(count) : count;
            }
        }

        return Array.ConvertAll(cells, IReadOnlyList<double> (line) => line.AsReadOnly()).AsReadOnly();
    }

    private static bool HasBothClasses(int[] rows, double[] labels) =>
        Array.Exists(rows, row => labels[row] != labels[rows[0]]);

    /// <summary>1 for each value above 0, and otherwise 0.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private static int[] Classes(double[] values)
    {
        int[] classes = new int[values.Length];
        for (int row = 0; row < values.Length; row++)
            classes[row] = values[row] > 0 ? 1 : 0;
        return classes;
    }

    /// <summary>The curves are averaged with the weights of their areas, so the mean curve has the mean area.</summary>
    private static RocPoint[] MeanCurve(RocCurve[] curves)
    {
        // Closer together near 0, where a good model's curve does all of its rising.
        double[] grid = new double[RocSteps + 1];
        for (int k = 0; k < grid.Length; k++)
            grid[k] = (double)(k * k) / (RocSteps * RocSteps);

        RocCurve[] defined = Array.FindAll(curves, curve => !double.IsNaN(curve.Area));
        double[][] rates = Array.ConvertAll(defined, curve => curve.TruePositiveRates(grid));
        var points = new RocPoint[defined.Length == 0 ? 0 : grid.Length];
        for (int k = 0; k < points.Length; k++)
        {
            double rate = RankedFolds.Mean(defined.Length, fold => rates[fold][k], fold => defined[fold].Weight);
            points[k] = new RocPoint(grid[k], Math.Min(1, rate));
        }

        return points;
    }
}
