using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Families;

/// <summary>The fold of each stored row. A fold is never copied: its training rows are all rows, with the held-out weights at 0.</summary>
internal sealed record Folds(int[] OfRow, int Count)
{
    public static Folds None { get; } = new([], 0);

    /// <summary>The rows from the fold's first to its last. Outside survival, rows are stored by fold, so it has no others.</summary>
    public RowRange Extent(int fold) => new(Array.IndexOf(OfRow, fold), Array.LastIndexOf(OfRow, fold) + 1);

    /// <summary>The weights with those of the fold's rows at 0.</summary>
    public double[] Without(int fold, double[] weights)
    {
        double[] kept = (double[])weights.Clone();
        RowRange extent = Extent(fold);
        for (int row = extent.Start; row < extent.End; row++)
        {
            if (OfRow[row] == fold)
                kept[row] = 0;
        }

        return kept;
    }

    /// <summary>The weights of the given rows, with those of other folds and of the padding at 0.</summary>
    public double[] Only(int fold, double[] weights, RowRange rows)
    {
        double[] kept = new double[rows.Length];
        for (int row = rows.Start; row < Math.Min(rows.End, OfRow.Length); row++)
            kept[row - rows.Start] = OfRow[row] == fold ? weights[row] : 0;
        return kept;
    }
}
