using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// Columns under row weights v, with a residual r that follows moves of one coefficient at a time. A move costs only the
/// column's stored values: its effect through the basis is carried as a few numbers instead of being added to every row.
/// </summary>
internal sealed class WeightedColumns : IDisposable
{
    private readonly ColumnStore _columns;
    private readonly int _basisSize;
    private readonly RowScratch _scratch;
    private readonly RowVector _residual, _product;
    private readonly RowVector[] _weightedBasis;
    private readonly double[] _basisGram, _pending, _basisResidual;

    // For each column: Σ v x², then its stored part against each v × basis, then all of it against each v × basis.
    private readonly double[] _terms;
    private RowVector _weights;

    public WeightedColumns(ColumnStore columns)
    {
        _columns = columns;
        _basisSize = columns.Basis.Length;
        _scratch = new RowScratch(columns.AllRows.Length);
        (_residual, _product, _weightedBasis) = (_scratch.Rent(), _scratch.Rent(), _scratch.Rent(_basisSize));
        (_basisGram, _pending, _basisResidual) = (new double[_basisSize * _basisSize], new double[_basisSize], new double[_basisSize]);
        _terms = new double[checked((columns.FeatureCount + 1) * TermCount)];
    }

    /// <summary>With these weights, which are also the residual, so that <see cref="Dot"/> is a column's weighted sum.</summary>
    public WeightedColumns(ColumnStore columns, double[] weights)
        : this(columns)
    {
        RowVector narrow = _scratch.Rent();
        VectorKernels.Narrow(weights, 0, 1, weights, narrow.Span);
        SetWeights(narrow);
        SetResidual(narrow);
    }

    private int TermCount => 1 + 2 * _basisSize;

    public void SetWeights(RowVector weights)
    {
        _weights = weights;
        for (int b = 0; b < _basisSize; b++)
            VectorKernels.Multiply<float>(_columns.Basis[b].Span, weights.Span, _weightedBasis[b].Span);
        MatrixKernels.Correlate(_columns.Basis, _weightedBasis, _columns.AllRows, _basisGram);
        Array.Fill(_terms, double.NaN);
    }

    public void SetResidual(RowVector residual)
    {
        residual.Span.CopyTo(_residual.Span);
        Array.Clear(_pending);
        MatrixKernels.Correlate(_columns.Basis, [residual], _columns.AllRows, _basisResidual);
    }

    /// <summary>Σ v x². It must be asked for before the column's <see cref="Dot"/> or <see cref="Move"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Squares(int column)
    {
        if (double.IsNaN(_terms[column * TermCount]))
            Prepare(column);
        return _terms[column * TermCount];
    }

    /// <summary>x · r.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(int column) => VectorKernels.ShortDot(_pending, _terms.AsSpan(column * TermCount + 1)) + (_columns.IsWhole(column)
        ? WholeDot(column, _residual)
        : SparseKernels.Dot(_columns.Stored(column), _residual) + VectorKernels.ShortDot(_columns.Mix(column), _basisResidual));

    /// <summary>r −= step × v × x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(int column, double step)
    {
        if (_columns.IsWhole(column))
            MatrixKernels.AddWeighted(_columns.Whole(column), _weights, (float)-step, _residual);
        else
            SparseKernels.AddWeighted(_columns.Stored(column), _weights, (float)-step, _residual);
        VectorKernels.ShortAdd(_columns.Mix(column), -step, _pending);
        VectorKernels.ShortAdd(_terms.AsSpan(column * TermCount + 1 + _basisSize, _basisSize), -step, _basisResidual);
    }

    public void Dispose() => _scratch.Dispose();

    private double WholeDot(int column, RowVector vector)
    {
        double product = 0;
        MatrixKernels.Correlate([_columns.Whole(column)], [vector], _columns.AllRows, new Span<double>(ref product));
        return product;
    }

    [MethodImpl(Jit.InnerLoop)]
    private void Prepare(int column)
    {
        Span<double> terms = _terms.AsSpan(column * TermCount, TermCount), stored = terms.Slice(1, _basisSize), all = terms[(1 + _basisSize)..];
        Span<double> mix = _columns.Mix(column);
        bool isWhole = _columns.IsWhole(column);
        for (int b = 0; b < _basisSize; b++)
        {
            stored[b] = isWhole ? WholeDot(column, _weightedBasis[b]) : SparseKernels.Dot(_columns.Stored(column), _weightedBasis[b]);
            all[b] = stored[b] + VectorKernels.ShortDot(mix, _basisGram.AsSpan(b * _basisSize));
        }

        if (isWhole)
            VectorKernels.Multiply<float>(_columns.Whole(column).Span, _weights.Span, _product.Span);
        terms[0] = isWhole
            ? WholeDot(column, _product)
            : SparseKernels.WeightedSquares(_columns.Stored(column), _weights)
                + VectorKernels.ShortDot(mix, stored) + VectorKernels.ShortDot(mix, all);
    }
}
