using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// The running residual of sparse columns, in which a move costs only the column's stored values. Invariant: the true
/// residual is the stored one plus Σ pending[b] × v × basis[b].
/// </summary>
internal sealed class SparseResidual(SparseColumns columns) : RunningResidual
{
    private readonly int _basisSize = columns.Basis.Length;
    private readonly RowScratch _scratch = new(columns.AllRows.Length);
    private readonly double[] _basisGram = new double[columns.Basis.Length * columns.Basis.Length];
    private readonly double[] _pending = new double[columns.Basis.Length];

    // Each basis vector's product with the true residual.
    private readonly double[] _basisResidual = new double[columns.Basis.Length];

    // For each column: Σ v x², then its stored part against each v × basis, then all of it against each v × basis.
    private readonly double[] _terms = new double[checked(columns.ColumnCount * (1 + 2 * columns.Basis.Length))];
    private RowVector _weights, _residual, _product;
    private RowVector[] _weightedBasis = [];

    private int TermCount => 1 + 2 * _basisSize;

    public override void SetWeights(RowVector weights)
    {
        if (_residual.Length == 0)
            (_residual, _product, _weightedBasis) = (_scratch.Rent(), _scratch.Rent(), _scratch.Rent(_basisSize));
        _weights = weights;
        for (int b = 0; b < _basisSize; b++)
            VectorKernels.Multiply<float>(columns.Basis[b].Span, weights.Span, _weightedBasis[b].Span);
        MatrixKernels.Correlate(columns.Basis, _weightedBasis, columns.AllRows, _basisGram);
        Array.Fill(_terms, double.NaN);
    }

    public override void SetResidual(RowVector residual)
    {
        residual.Span.CopyTo(_residual.Span);
        Array.Clear(_pending);
        MatrixKernels.Correlate(columns.Basis, [residual], columns.AllRows, _basisResidual);
    }

    [MethodImpl(Jit.InnerLoop)]
    public override double Squares(int column)
    {
        if (double.IsNaN(_terms[column * TermCount]))
            ComputeTerms(column);
        return _terms[column * TermCount];
    }

    [MethodImpl(Jit.InnerLoop)]
    public override double Dot(int column)
    {
        double pending = VectorKernels.ShortDot(_pending, _terms.AsSpan(column * TermCount + 1));
        return pending + StoredDot(column, _residual) + VectorKernels.ShortDot(columns.Mix(column), _basisResidual);
    }

    [MethodImpl(Jit.InnerLoop)]
    public override void Move(int column, double step)
    {
        if (columns.IsDense(column))
            MatrixKernels.AddWeighted(columns.Dense(column), _weights, (float)-step, _residual);
        else
            SparseKernels.AddWeighted(columns.Stored(column), _weights, (float)-step, _residual);
        VectorKernels.ShortAdd(columns.Mix(column), -step, _pending);
        VectorKernels.ShortAdd(_terms.AsSpan(column * TermCount + 1 + _basisSize, _basisSize), -step, _basisResidual);
    }

    [MethodImpl(Jit.InnerLoop)]
    public override void PrefetchAhead(ReadOnlySpan<int> order, int position) => columns.PrefetchAhead(order, position);

    public override void Dispose() => _scratch.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double StoredDot(int column, RowVector vector) => columns.IsDense(column)
        ? MatrixKernels.Dot(columns.Dense(column), vector)
        : SparseKernels.Dot(columns.Stored(column), vector);

    [MethodImpl(Jit.InnerLoop)]
    private void ComputeTerms(int column)
    {
        Span<double> terms = _terms.AsSpan(column * TermCount, TermCount), mix = columns.Mix(column);
        Span<double> stored = terms.Slice(1, _basisSize), all = terms[(1 + _basisSize)..];
        for (int b = 0; b < _basisSize; b++)
        {
            stored[b] = StoredDot(column, _weightedBasis[b]);
            all[b] = stored[b] + VectorKernels.ShortDot(mix, _basisGram.AsSpan(b * _basisSize));
        }

        if (columns.IsDense(column))
        {
            VectorKernels.Multiply<float>(columns.Dense(column).Span, _weights.Span, _product.Span);
            terms[0] = StoredDot(column, _product);
            return;
        }

        terms[0] = SparseKernels.WeightedSquares(columns.Stored(column), _weights)
            + VectorKernels.ShortDot(mix, stored) + VectorKernels.ShortDot(mix, all);
    }
}
