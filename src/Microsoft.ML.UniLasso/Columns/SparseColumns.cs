using System.Buffers;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// Columns that are each a few stored values plus a mix of a small basis that all of them share. The first basis
/// vector is all ones. A column with too many values of its own is dense instead. Columns are zero until they are set.
/// </summary>
internal sealed class SparseColumns : ColumnStore
{
    private readonly RowVector[] _dense;
    private readonly SparseVector[] _stored;
    private readonly double[] _mixes;
    private readonly IDisposable _memory;

    public SparseColumns(int featureCount, int paddedRows, RowVector[] basis, IDisposable memory)
        : base(featureCount, paddedRows)
    {
        Basis = basis;
        _memory = memory;
        _dense = new RowVector[ColumnCount];
        _stored = new SparseVector[ColumnCount];
        _mixes = new double[checked(ColumnCount * basis.Length)];
        Mix(Intercept)[0] = 1;
    }

    public RowVector[] Basis { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsDense(int column) => _dense[column].Length > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref RowVector Dense(int column) => ref _dense[column];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref SparseVector Stored(int column) => ref _stored[column];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Mix(int column) => _mixes.AsSpan(column * Basis.Length, Basis.Length);

    public override int StoredValues(int column) => IsDense(column) ? AllRows.Length : _stored[column].Count;

    /// <summary>For a loop over <paramref name="columns"/> that has come to <paramref name="position"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchAhead(ReadOnlySpan<int> columns, int position)
    {
        const int Ahead = 3;
        if (position + Ahead < columns.Length)
            SparseKernels.Prefetch(_stored[columns[position + Ahead]]);
    }

    [MethodImpl(Jit.InnerLoop)]
    public override void Correlate(
        ReadOnlySpan<int> columns, ReadOnlySpan<RowVector> vectors, RowRange rows, Span<double> result)
    {
        Debug.Assert(rows == AllRows, "Sparse columns do not split by rows.");
        RowVector[] dense = RentBasisAndDense(columns, out int count);
        double[] products = ArrayPool<double>.Shared.Rent(count * vectors.Length);
        MatrixKernels.Correlate(dense.AsSpan(0, count), vectors, AllRows, products);
        for (int v = 0; v < vectors.Length; v += MatrixKernels.VectorsPerTile)
        {
            ReadOnlySpan<RowVector> tile = vectors[v..Math.Min(v + MatrixKernels.VectorsPerTile, vectors.Length)];
            CorrelateTile(columns, tile, products.AsSpan(v * count), count, result[(v * columns.Length)..]);
        }

        ArrayPool<double>.Shared.Return(products);
        ArrayPool<RowVector>.Shared.Return(dense);
    }

    [MethodImpl(Jit.InnerLoop)]
    public override void Combine(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, RowRange rows, RowVector result)
    {
        RowVector[] dense = RentBasisAndDense(columns, out int count);
        double[] factors = ArrayPool<double>.Shared.Rent(count);
        factors.AsSpan(0, Basis.Length).Clear();
        for (int c = 0, next = Basis.Length; c < columns.Length; c++)
        {
            if (!IsDense(columns[c]))
            {
                VectorKernels.ShortAdd(Mix(columns[c]), coefficients[c], factors);
                continue;
            }

            factors[next] = coefficients[c];
            next++;
        }

        MatrixKernels.Combine(new Selection(dense, [], count), factors, rows, result);
        for (int c = 0; c < columns.Length; c++)
        {
            PrefetchAhead(columns, c);
            SparseKernels.Add(_stored[columns[c]], (float)coefficients[c], rows, result);
        }

        ArrayPool<double>.Shared.Return(factors);
        ArrayPool<RowVector>.Shared.Return(dense);
    }

    public override RowVector Expand(int column, RowVector scratch) =>
        IsDense(column) ? _dense[column] : base.Expand(column, scratch);

    public override RunningResidual CreateRunningResidual() => new SparseResidual(this);

    public override ColumnMoments[] Moments(int[] columns, RowVector[] weightSets, Workers workers)
    {
        var moments = new ColumnMoments[weightSets.Length];
        workers.For(weightSets.Length, set => moments[set] = Moments(columns, weightSets[set]));
        return moments;
    }

    /// <summary>The scale of a sparse column leaves out the small differences between its zero rows.</summary>
    public override double[] Norms(double[] weights, Workers workers)
    {
        using var scratch = new RowScratch(AllRows.Length);
        double[] norms = Moments([.. Enumerable.Range(0, ColumnCount)], scratch.RentCopy(weights)).Squares;
        for (int column = 0; column < norms.Length; column++)
            norms[column] = Math.Sqrt(Math.Max(norms[column], 0));
        return norms;
    }

    public override void Dispose() => _memory.Dispose();

    /// <summary>Up to three vectors, given their products with <paramref name="count"/> dense columns.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void CorrelateTile(
        ReadOnlySpan<int> columns, ReadOnlySpan<RowVector> tile, Span<double> dense, int count, Span<double> result)
    {
        Span<double> sums = stackalloc double[MatrixKernels.VectorsPerTile];
        for (int c = 0, next = Basis.Length; c < columns.Length; c++)
        {
            int column = columns[c];
            PrefetchAhead(columns, c);
            if (IsDense(column))
            {
                for (int v = 0; v < tile.Length; v++)
                    result[v * columns.Length + c] = dense[v * count + next];
                next++;
                continue;
            }

            if (tile.Length == 1)
                sums[0] = SparseKernels.Dot(_stored[column], tile[0]);
            else
                SparseKernels.Dot(_stored[column], tile[0], tile[1], tile[^1], sums);
            Span<double> mix = Mix(column);
            for (int v = 0; v < tile.Length; v++)
                result[v * columns.Length + c] = sums[v] + VectorKernels.ShortDot(mix, dense[(v * count)..]);
        }
    }

    [MethodImpl(Jit.InnerLoop)]
    private ColumnMoments Moments(int[] columns, RowVector weights)
    {
        // With the weights as the residual, a column's product with it is its mean.
        using var sums = new SparseResidual(this);
        sums.SetWeights(weights);
        sums.SetResidual(weights);
        var moments = new ColumnMoments(columns.Length);
        for (int k = 0; k < columns.Length; k++)
        {
            moments.Squares[k] = sums.Squares(columns[k]);
            moments.Means[k] = sums.Dot(columns[k]);
        }

        return moments;
    }

    [MethodImpl(Jit.InnerLoop)]
    private RowVector[] RentBasisAndDense(ReadOnlySpan<int> columns, out int count)
    {
        RowVector[] dense = ArrayPool<RowVector>.Shared.Rent(Basis.Length + columns.Length);
        Basis.CopyTo(dense.AsSpan());
        count = Basis.Length;
        foreach (int column in columns)
        {
            if (!IsDense(column))
                continue;
            dense[count] = _dense[column];
            count++;
        }

        return dense;
    }
}
