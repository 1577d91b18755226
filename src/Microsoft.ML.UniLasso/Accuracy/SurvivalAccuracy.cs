using Microsoft.ML.UniLasso.Families;
using static Microsoft.ML.UniLasso.Families.SurvivalOutcomes;

namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>The concordance of a survival model, and what became of its rows by risk.</summary>
internal static class SurvivalAccuracy
{
    private const int MostTimeSteps = 100;

    private static readonly string[] s_groupNames = ["Low risk", "Medium risk", "High risk"];

    public static UniLassoAccuracy Measure(ScoredRows rows)
    {
        bool[] events = rows.Events!;
        var folds = new RankedFolds(rows, set => !double.IsNaN(Harrell(rows, set, rows.Scores)));
        int[][] sets = folds.Sets;
        double[] eventWeights = [.. sets.Select(set => set.Sum(row => events[row] ? rows.Weights[row] : 0))];
        double[] ofModel = folds.Comparable(rows.RankingScores);
        double[] concordances = Array.ConvertAll(sets, set => Harrell(rows, set, ofModel));
        double[] Values(double[] scores)
        {
            // Equal scores tie in every pair, if there is any.
            double[] comparable = folds.Comparable(scores);
            double Of(int k) => Array.Exists(sets[k], row => comparable[row] != comparable[sets[k][0]])
                ? Harrell(rows, sets[k], comparable)
                : double.IsNaN(concordances[k]) ? double.NaN : 0.5;
            return [RankedFolds.Mean(sets.Length, Of, k => eventWeights[k])];
        }

        double mean = RankedFolds.Mean(sets.Length, k => concordances[k], k => eventWeights[k]);
        AccuracyFigure[] figures = rows.Figures([ComparisonMetric.HarrellConcordance], [mean], Values);
        return new UniLassoAccuracy(rows.Family, figures)
        {
            NumberOfFolds = rows.FoldCount,
            RowCount = rows.Count(),
            SkippedRowCount = rows.SkippedRowCount,
            EventCount = rows.Count(row => events[row]),
            RiskGroups = RiskGroups(rows, Thirds(rows, folds)).AsReadOnly(),
        };
    }

    private static double Harrell(ScoredRows rows, int[] set, double[] scores) =>
        Concordance.Harrell(rows.Survival.Pick(set), Pick(scores, set), Pick(rows.Weights, set));

    /// <summary>Each row's third of its fold and stratum, by the middle rank of its score.</summary>
    private static int[] Thirds(ScoredRows rows, RankedFolds folds)
    {
        double[] scores = folds.Comparable(rows.RankingScores);
        int[] thirds = new int[rows.Length];
        IEnumerable<int[]> ByStratum(int[] fold) =>
            rows.Survival.Pick(fold).RowsByStratum().Select(of => Pick(fold, of));
        foreach (int[] set in folds.Sets.SelectMany(ByStratum))
        {
            int[] order = [.. set];
            double[] sorted = Pick(scores, set);
            Array.Sort(sorted, order);
            double total = set.Sum(row => rows.Weights[row]), below = 0;
            for (int start = 0, end = 0; start < order.Length; start = end)
            {
                double tied = 0;
                for (; end < order.Length && sorted[end].Equals(sorted[start]); end++)
                    tied += rows.Weights[order[end]];
                foreach (int row in order.AsSpan(start..end))
                    thirds[row] = Math.Min(2, (int)(3 * (below + tied / 2) / total));
                below += tied;
            }
        }

        return thirds;
    }

    private static RiskGroup[] RiskGroups(ScoredRows rows, int[] thirds)
    {
        int[] byTime = Array.FindAll(Concordance.Order(rows.Labels), row => rows.Weights[row] > 0);
        double step = RoundUp(LastFollowedTime(rows, byTime) / MostTimeSteps);
        var groups = new List<RiskGroup>();
        for (int third = 0; third < s_groupNames.Length && step > 0; third++)
        {
            int[] members = Array.FindAll(byTime, row => thirds[row] == third);
            double last = LastFollowedTime(rows, members);
            if (double.IsNaN(last))
                continue;
            double[] times = [.. Enumerable.Range(0, (int)(last / step) + 1).Select(k => k * step)];
            KaplanMeier curve = KaplanMeier.OfEvents(rows.Survival.Pick(members), Pick(rows.Weights, members));
            groups.Add(new RiskGroup(
                s_groupNames[third],
                rows.Count(row => thirds[row] == third),
                rows.Count(row => thirds[row] == third && rows.Events![row]),
                times,
                Array.ConvertAll(times, curve.At)));
        }

        return [.. groups];
    }

    /// <summary>
    /// The last time that enough of the rows reach, given by ascending time; NaN if they are too few.
    /// </summary>
    private static double LastFollowedTime(ScoredRows rows, int[] byTime)
    {
        double count = 0;
        for (int i = byTime.Length - 1; i >= 0; i--)
        {
            count += rows.Size(byTime[i]);
            if (count >= CalibrationBins.FewestRows)
                return rows.Labels[byTime[i]];
        }

        return double.NaN;
    }

    /// <summary>
    /// The next of 1, 2, 5, 10, 20 and so on, so that a grid tells nothing of the time it was made from.
    /// </summary>
    private static double RoundUp(double value)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return power * (value <= power ? 1 : value <= 2 * power ? 2 : value <= 5 * power ? 5 : 10);
    }
}
