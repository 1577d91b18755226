using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Families;

/// <summary>
/// The fold of each stored row. A fold is never copied: its training rows are all rows, with the held-out weights at 0.
/// </summary>
internal sealed record Folds(int[] OfRow, int Count)
{
    public static Folds None { get; } = new([], 0);

    /// <summary>
    /// Where a row's count is dealt among the folds: for each fold, the share of each row that it holds out.
    /// </summary>
    public double[][]? Shares { get; init; }

    /// <summary>
    /// Whether the folds are parts of a validation set, which one model scores. Its training rows are then those of the
    /// extra fold <see cref="Count"/>. The parts give the error a standard error.
    /// </summary>
    public bool IsValidationSet { get; init; }

    /// <summary>One path for all training rows, and in cross-validation one for each fold.</summary>
    public int PathCount => IsValidationSet ? 1 : 1 + Count;

    /// <summary>The same folds of the rows in another order.</summary>
    public Folds Pick(int[] rows) => Count == 0 ? this : this with
    {
        OfRow = Array.ConvertAll(rows, row => OfRow[row]),
        Shares = Shares?.Select(fold => Array.ConvertAll(rows, row => fold[row])).ToArray(),
    };

    /// <summary>The rows from the fold's first to its last. Where rows are stored by fold, it has no others.</summary>
    public RowRange Extent(int fold) => Shares is null
        ? new(Array.IndexOf(OfRow, fold), Array.LastIndexOf(OfRow, fold) + 1)
        : new(0, OfRow.Length);

    /// <summary>The share of a row that a fold holds out.</summary>
    public double Share(int fold, int row) => Shares?[fold][row] ?? (OfRow[row] == fold ? 1 : 0);

    /// <summary>The weights with those of the fold's rows at 0.</summary>
    public double[] Without(int fold, double[] weights)
    {
        double[] kept = (double[])weights.Clone();
        RowRange extent = Extent(fold);
        for (int row = extent.Start; row < extent.End; row++)
            kept[row] *= 1 - Share(fold, row);
        return kept;
    }

    /// <summary>The weights of the given rows, with those of other folds and of the padding at 0.</summary>
    public double[] Only(int fold, double[] weights, RowRange rows)
    {
        double[] kept = new double[rows.Length];
        for (int row = rows.Start; row < Math.Min(rows.End, OfRow.Length); row++)
            kept[row - rows.Start] = Share(fold, row) * weights[row];
        return kept;
    }
}
