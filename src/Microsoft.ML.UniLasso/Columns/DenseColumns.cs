using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>Columns with a float in every row, in RAM or in a mapped file.</summary>
internal sealed class DenseColumns : ColumnStore
{
    private readonly RowVector[] _columns;
    private readonly DenseMatrix? _owned;

    /// <summary>The columns of <paramref name="matrix"/>, of which the last becomes the ones.</summary>
    public DenseColumns(DenseMatrix matrix, int paddedRows, bool ownsMatrix)
        : base(matrix.ColumnCount - 1, paddedRows)
    {
        _owned = ownsMatrix ? matrix : null;
        _columns = new RowVector[ColumnCount];
        for (int column = 0; column < _columns.Length; column++)
            _columns[column] = matrix.Column(column, paddedRows);
        _columns[Intercept].Span.Fill(1);
    }

    public override bool SplitsByRows => true;

    public RowVector this[int column] => _columns[column];

    public override void Correlate(
        ReadOnlySpan<int> columns, ReadOnlySpan<RowVector> vectors, RowRange rows, Span<double> result) =>
        MatrixKernels.Correlate(new Selection(_columns, columns, columns.Length), vectors, rows, result);

    public override void Combine(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, RowRange rows, RowVector result) =>
        MatrixKernels.Combine(new Selection(_columns, columns, columns.Length), coefficients, rows, result);

    public override RowVector Expand(int column, RowVector scratch) => _columns[column];

    public override GramMatrix? CreateGram(ColumnNorms norms, Workers workers) =>
        GramMatrix.IsAffordable(this) ? new GramMatrix(this, norms, workers) : null;

    public override void Dispose() => _owned?.Dispose();
}
