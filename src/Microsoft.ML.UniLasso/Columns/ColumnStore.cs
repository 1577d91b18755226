using System.Buffers;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// The columns of stage 2, followed by a column of ones. A column is stored whole, or as a few values plus a mix of a small
/// basis that all columns share. The first basis vector is all ones.
/// </summary>
internal sealed class ColumnStore : IDisposable
{
    private readonly RowVector[] _whole;
    private readonly SparseVector[] _stored;
    private readonly double[] _mixes;
    private readonly IDisposable? _memory;

    /// <summary>Whole columns in <paramref name="matrix"/>, whose last column becomes the ones.</summary>
    public ColumnStore(DenseMatrix matrix, int paddedRows, bool ownsMatrix)
        : this(matrix.ColumnCount - 1, paddedRows, [], ownsMatrix ? matrix : null)
    {
        for (int column = 0; column <= FeatureCount; column++)
            _whole[column] = matrix.Column(column, paddedRows);
        _whole[Intercept].Span.Fill(1);
    }

    /// <summary>Columns that are zero, until they are set.</summary>
    public ColumnStore(int featureCount, int paddedRows, RowVector[] basis, IDisposable? memory)
    {
        FeatureCount = featureCount;
        AllRows = new RowRange(0, paddedRows);
        Basis = basis;
        _memory = memory;
        _whole = new RowVector[featureCount + 1];
        _stored = new SparseVector[basis.Length == 0 ? 0 : featureCount + 1];
        _mixes = new double[checked(_stored.Length * basis.Length)];
        if (basis.Length > 0)
            Mix(Intercept)[0] = 1;
    }

    public int FeatureCount { get; }

    public int Intercept => FeatureCount;

    public RowRange AllRows { get; }

    public RowVector[] Basis { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsWhole(int column) => _whole[column].Length > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref RowVector Whole(int column) => ref _whole[column];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref SparseVector Stored(int column) => ref _stored[column];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Mix(int column) => _mixes.AsSpan(column * Basis.Length, Basis.Length);

    public int StoredValues(int column) => IsWhole(column) ? AllRows.Length : _stored[column].Count;

    /// <summary>For a loop over <paramref name="columns"/> that has come to <paramref name="position"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PrefetchAhead(ReadOnlySpan<int> columns, int position)
    {
        const int Ahead = 3;
        if (position + Ahead < columns.Length && Basis.Length > 0)
            SparseKernels.Prefetch(_stored[columns[position + Ahead]]);
    }

    /// <summary>result[v × columns.Length + c] = columns[c] · vectors[v]. Only a store without a basis takes some of the rows.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Correlate(ReadOnlySpan<int> columns, ReadOnlySpan<RowVector> vectors, Span<double> result, RowRange? rows = null)
    {
        if (Basis.Length == 0)
        {
            MatrixKernels.Correlate(new Selection(_whole, columns, columns.Length), vectors, rows ?? AllRows, result);
            return;
        }

        RowVector[] dense = RentBasisAndWhole(columns, out int count);
        double[] products = ArrayPool<double>.Shared.Rent(count * vectors.Length);
        MatrixKernels.Correlate(dense.AsSpan(0, count), vectors, AllRows, products);
        for (int v = 0; v < vectors.Length; v++)
        {
            for (int c = 0, next = v * count + Basis.Length; c < columns.Length; c++)
            {
                int column = columns[c];
                if (v == 0)
                    PrefetchAhead(columns, c);
                result[v * columns.Length + c] = IsWhole(column)
                    ? products[next++]
                    : SparseKernels.Dot(_stored[column], vectors[v]) + VectorKernels.ShortDot(Mix(column), products.AsSpan(v * count));
            }
        }

        ArrayPool<double>.Shared.Return(products);
        ArrayPool<RowVector>.Shared.Return(dense);
    }

    /// <summary>result = Σ coefficients[c] × columns[c], on whole registers of rows.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Combine(ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, RowRange rows, RowVector result)
    {
        if (Basis.Length == 0)
        {
            MatrixKernels.Combine(new Selection(_whole, columns, columns.Length), coefficients, rows, result);
            return;
        }

        RowVector[] dense = RentBasisAndWhole(columns, out int count);
        double[] factors = ArrayPool<double>.Shared.Rent(count);
        factors.AsSpan(0, Basis.Length).Clear();
        for (int c = 0, next = Basis.Length; c < columns.Length; c++)
        {
            if (IsWhole(columns[c]))
                factors[next++] = coefficients[c];
            else
                VectorKernels.ShortAdd(Mix(columns[c]), coefficients[c], factors);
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

    /// <summary>A column's value in every row, written to <paramref name="scratch"/> unless it is stored that way.</summary>
    public RowVector Expand(int column, RowVector scratch)
    {
        if (IsWhole(column))
            return _whole[column];
        Combine([column], [1.0], AllRows, scratch);
        return scratch;
    }

    public void Dispose() => _memory?.Dispose();

    [MethodImpl(Jit.InnerLoop)]
    private RowVector[] RentBasisAndWhole(ReadOnlySpan<int> columns, out int count)
    {
        RowVector[] dense = ArrayPool<RowVector>.Shared.Rent(Basis.Length + columns.Length);
        Basis.CopyTo(dense.AsSpan());
        count = Basis.Length;
        foreach (int column in columns)
        {
            if (IsWhole(column))
                dense[count++] = _whole[column];
        }

        return dense;
    }
}
