using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>
/// The sets of rows within which scores are ranked. Each fold's model has its own intercept, which is lowest where the
/// held-out labels are highest, so ranks across folds would give even a featureless model an AUC below one half.
/// </summary>
internal sealed class RankedFolds
{
    private readonly ScoredRows _rows;
    private readonly bool _isPooled;

    /// <summary>
    /// Each fold apart. If none has a pair to compare, as when each holds one row, all rows together.
    /// </summary>
    public RankedFolds(ScoredRows rows, Func<int[], bool> hasPair)
    {
        _rows = rows;
        Sets = RowsByFold(rows);
        _isPooled = Sets.Length > 1 && !Array.Exists(Sets, set => hasPair(set));
        if (_isPooled)
            Sets = [[.. Sets.SelectMany(set => set)]];
    }

    public int[][] Sets { get; }

    /// <summary>The weighted mean of the sets' values, over those that are not NaN.</summary>
    public static double Mean(int count, Func<int, double> value, Func<int, double> weight)
    {
        double sum = 0, total = 0;
        for (int set = 0; set < count; set++)
        {
            double ofSet = value(set);
            if (double.IsNaN(ofSet))
                continue;
            sum += weight(set) * ofSet;
            total += weight(set);
        }

        return sum / total;
    }

    /// <summary>
    /// The scores to rank. Pooled ones lose their fold's featureless intercept, and are rounded so that what the solver
    /// leaves of it does not order the rows.
    /// </summary>
    public double[] Comparable(double[] scores)
    {
        double Intercept(int row) => _rows.FeaturelessScores[row] - (_rows.Offsets?[row] ?? 0);
        return _isPooled
            ? [.. Enumerable.Range(0, _rows.Length).Select(row => Math.Round(scores[row] - Intercept(row), 4))]
            : scores;
    }

    [MethodImpl(Jit.InnerLoop)]
    private static int[][] RowsByFold(ScoredRows rows)
    {
        int[] counts = new int[Math.Max(1, rows.FoldCount)];
        for (int row = 0; row < rows.Length; row++)
            counts[rows.Folds?[row] ?? 0] += rows.Weights[row] > 0 ? 1 : 0;
        int[][] folds = new int[counts.Length][];
        for (int fold = 0; fold < folds.Length; fold++)
            folds[fold] = new int[counts[fold]];
        for (int row = rows.Length - 1; row >= 0; row--)
        {
            int fold = rows.Folds?[row] ?? 0;
            if (rows.Weights[row] > 0)
                folds[fold][--counts[fold]] = row;
        }

        return folds;
    }
}
