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
        var folds = new List<int>[Math.Max(1, rows.FoldCount)];
        for (int fold = 0; fold < folds.Length; fold++)
            folds[fold] = [];
        for (int row = 0; row < rows.Length; row++)
        {
            if (rows.Weights[row] > 0)
                folds[rows.Folds?[row] ?? 0].Add(row);
        }

        Sets = Array.ConvertAll(folds, fold => fold.ToArray());
        _isPooled = folds.Length > 1 && !Array.Exists(Sets, set => hasPair(set));
        if (_isPooled)
            Sets = [[.. Sets.SelectMany(set => set)]];
    }

    public int[][] Sets { get; }

    /// <summary>The weighted mean of the sets' values, over those that are not NaN.</summary>
    public static double Mean(double[] values, double[] weights) => Metrics.Mean(
        [.. weights.Select((weight, set) => double.IsNaN(values[set]) ? 0 : weight)], set => values[set]);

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
}
