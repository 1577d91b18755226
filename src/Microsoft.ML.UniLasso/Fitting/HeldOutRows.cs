using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>The rows that the folds hold out, fold after fold. A row whose count was dealt occurs in several.</summary>
internal sealed class HeldOutRows
{
    private readonly Folds _folds;
    private readonly int[] _starts;

    public HeldOutRows(Folds folds)
    {
        (_folds, _starts) = (folds, new int[folds.Count + 1]);
        var rows = new List<int>(folds.OfRow.Length);
        for (int fold = 0; fold < folds.Count; fold++)
        {
            RowRange extent = folds.Extent(fold);
            for (int row = extent.Start; row < extent.End; row++)
            {
                if (folds.Share(fold, row) > 0)
                    rows.Add(row);
            }

            _starts[fold + 1] = rows.Count;
        }

        (Rows, FoldOf) = ([.. rows], new int[rows.Count]);
        for (int fold = 0; fold < folds.Count; fold++)
            FoldOf.AsSpan(_starts[fold].._starts[fold + 1]).Fill(fold);
    }

    /// <summary>The stored row at each position.</summary>
    public int[] Rows { get; }

    public int[] FoldOf { get; }

    /// <summary>A value of the stored rows, at each position.</summary>
    public T[] Pick<T>(T[] values) => Array.ConvertAll(Rows, row => values[row]);

    /// <summary>The part of each row's weight that its fold holds out.</summary>
    public double[] Weights(double[] weights) =>
        [.. Rows.Select((row, position) => weights[row] * _folds.Share(FoldOf[position], row))];

    /// <summary>Each position's score, given a function from a fold and its padded rows to their scores.</summary>
    public double[] Gather(Func<int, RowRange, double[]> scoresOf)
    {
        double[] gathered = new double[Rows.Length];
        for (int fold = 0; fold < _folds.Count; fold++)
        {
            RowRange rows = _folds.Extent(fold).Padded;
            double[] scores = scoresOf(fold, rows);
            for (int position = _starts[fold]; position < _starts[fold + 1]; position++)
                gathered[position] = scores[Rows[position] - rows.Start];
        }

        return gathered;
    }
}
