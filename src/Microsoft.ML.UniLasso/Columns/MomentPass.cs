using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>Σ w x and Σ w x² for each of a list of columns, in the list's order.</summary>
internal sealed class ColumnMoments(int count)
{
    public double[] Means { get; } = new double[count];

    public double[] Squares { get; } = new double[count];

    /// <summary>For weights that sum to 1. It is 0 where all that is left of the variance is rounding.</summary>
    public double Deviation(int position)
    {
        double variance = Squares[position] - Means[position] * Means[position];
        return variance > 1e-5 * Squares[position] && variance > 1e-24 ? Math.Sqrt(variance) : 0;
    }
}

/// <summary>The general form of <see cref="ColumnStore.Moments"/>, which expands each column once.</summary>
internal static class MomentPass
{
    private const int BatchColumns = 4;
    private const int ValuesPerTask = 1 << 19;

    public static ColumnMoments[] Run(ColumnStore store, int[] columns, RowVector[] weightSets, Workers workers)
    {
        ColumnMoments[] moments = Array.ConvertAll(weightSets, _ => new ColumnMoments(columns.Length));
        int perTask = Math.Max(ValuesPerTask / store.AllRows.Length / BatchColumns, 1) * BatchColumns;
        workers.For((columns.Length + perTask - 1) / perTask, task =>
        {
            using var scratch = new RowScratch(store.AllRows.Length);
            RowVector[] room = scratch.Rent(BatchColumns), batch = new RowVector[BatchColumns];
            double[] sums = new double[BatchColumns * weightSets.Length], squares = new double[sums.Length];
            int end = Math.Min((task + 1) * perTask, columns.Length);
            for (int first = task * perTask; first < end; first += BatchColumns)
            {
                int count = Math.Min(BatchColumns, end - first);
                for (int k = 0; k < count; k++)
                    batch[k] = store.Expand(columns[first + k], room[k]);
                MatrixKernels.Correlate(batch.AsSpan(0, count), weightSets, store.AllRows, sums);
                for (int k = 0; k < count; k++)
                    VectorKernels.Multiply<float>(batch[k].Span, batch[k].Span, room[k].Span);
                MatrixKernels.Correlate(room.AsSpan(0, count), weightSets, store.AllRows, squares);
                for (int set = 0; set < moments.Length; set++)
                {
                    Array.Copy(sums, set * count, moments[set].Means, first, count);
                    Array.Copy(squares, set * count, moments[set].Squares, first, count);
                }
            }
        });
        return moments;
    }
}
