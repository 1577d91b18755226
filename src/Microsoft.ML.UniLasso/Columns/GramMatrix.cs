using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// Xᵀ W X for the weights of all rows. It is computed when a fit first asks for it, and the folds then share it through
/// <see cref="FoldGram"/>.
/// </summary>
internal sealed class GramMatrix : IDisposable
{
    // 256 MB.
    private const int MostColumns = 8192;

    // A block of weighted columns stays in L2 while the other columns stream past it.
    private const int BlockColumns = 16 * MatrixKernels.VectorsPerTile, BlockRows = 1024;

    private readonly DenseColumns _store;
    private readonly double[] _inverseWeights;
    private readonly Workers _workers;
    private readonly Lazy<RowVector[]> _columns;
    private DenseMatrix? _matrix;

    public GramMatrix(DenseColumns store, ColumnNorms norms, Workers workers)
    {
        (_store, _inverseWeights, _workers) = (store, norms.InverseWeights, workers);
        _columns = new Lazy<RowVector[]>(Compute);
    }

    /// <summary>Whether it would be at most twice as large as the columns.</summary>
    public static bool IsAffordable(ColumnStore store) =>
        store.ColumnCount <= Math.Min(2L * store.AllRows.Length, MostColumns);

    /// <summary>The view for a fit's own weights; null unless they differ in only a short stretch of rows.</summary>
    public FoldGram? ForFold(RowVector weights, RowScratch scratch)
    {
        Span<float> own = weights.Span;
        double[] inverse = _inverseWeights;
        int first = 0;
        while (first < own.Length - 1 && own[first] == 0)
            first++;

        double factor = own[first] * inverse[first];
        RowVector differences = scratch.Rent();
        (int start, int end) = (own.Length, 0);
        for (int row = 0; row < own.Length; row++)
        {
            if (inverse[row] == 0 || Math.Abs(own[row] * inverse[row] - factor) <= 2e-7 * factor)
                continue;
            differences.Span[row] = (float)(own[row] - factor / inverse[row]);
            (start, end) = (Math.Min(start, row), row + 1);
        }

        RowRange rows = start < end ? new RowRange(start, end).Padded : default;
        return end - start > 0.6 * own.Length
            ? null
            : new FoldGram(_store, _columns.Value, factor, differences, rows, scratch);
    }

    public void Dispose() => _matrix?.Dispose();

    private RowVector[] Compute()
    {
        int count = _store.ColumnCount, blocks = (count + BlockColumns - 1) / BlockColumns;
        _matrix = DenseMatrix.Allocate(count, count, new ColumnMemory(long.MaxValue, tempFolder: null));
        var columns = new RowVector[count];
        for (int column = 0; column < count; column++)
        {
            columns[column] = _matrix.Column(column, Simd.Pad(count));
            columns[column].Span[count..].Clear();
        }

        using var scratch = new RowScratch(_store.AllRows.Length);
        RowVector weights = scratch.RentCopy(Array.ConvertAll(_inverseWeights, each => each > 0 ? 1 / each : 0));
        _workers.For(blocks, block => ComputeBlock((blocks - 1 - block) * BlockColumns, weights, columns));
        return columns;
    }

    /// <summary>
    /// The entries between a block of columns and all columns up to its end, on both sides of the diagonal.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    private unsafe void ComputeBlock(int first, RowVector weights, RowVector[] result)
    {
        int end = Math.Min(first + BlockColumns, _store.ColumnCount), rowCount = weights.Length;
        using var scratch = new RowScratch(BlockRows);
        RowVector[] weighted = scratch.Rent(end - first), parts = new RowVector[end];
        double[] products = new double[weighted.Length * end], sums = new double[products.Length];
        for (int start = 0; start < rowCount; start += BlockRows)
        {
            int length = Math.Min(BlockRows, rowCount - start);
            for (int column = 0; column < end; column++)
                parts[column] = new RowVector(_store[column].Pointer + start, length);
            for (int k = 0; k < weighted.Length; k++)
                VectorKernels.Multiply<float>(parts[first + k].Span, weights.Span[start..], weighted[k].Span);
            MatrixKernels.Correlate(parts, weighted, new RowRange(0, length), products);
            VectorKernels.ShortAdd(products, 1, sums);
        }

        // A column that is left out may hold anything, and 0 times its entries must be 0.
        for (int other = 0; other < end; other++)
        {
            for (int column = Math.Max(first, other); column < end; column++)
            {
                float entry = (float)sums[(column - first) * end + other];
                entry = float.IsFinite(entry) ? entry : 0;
                result[column].Pointer[other] = entry;
                result[other].Pointer[column] = entry;
            }
        }
    }
}
