using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>A residual r under row weights v, which follows the moves of one coefficient at a time.</summary>
internal abstract class RunningResidual : IDisposable
{
    /// <summary>The weights are not copied, and must stay as they are until this is called again.</summary>
    public abstract void SetWeights(RowVector weights);

    public abstract void SetResidual(RowVector residual);

    /// <summary>Σ v x². It must be asked for before the column's <see cref="Dot"/> or <see cref="Move"/>.</summary>
    public abstract double Squares(int column);

    /// <summary>x · r.</summary>
    public abstract double Dot(int column);

    /// <summary>r −= step × v × x.</summary>
    public abstract void Move(int column, double step);

    /// <summary>A hint from a loop over some columns that has come to <paramref name="position"/>.</summary>
    public virtual void PrefetchAhead(ReadOnlySpan<int> order, int position)
    {
    }

    public abstract void Dispose();
}

/// <summary>The running residual of any store: it expands each column as it comes.</summary>
internal sealed class ExpandingResidual(ColumnStore columns) : RunningResidual
{
    private readonly RowScratch _scratch = new(columns.AllRows.Length);
    private readonly double[] _squares = new double[columns.ColumnCount];
    private RowVector _weights, _residual, _product, _room, _expanded;
    private int _expandedColumn = -1;

    public override void SetWeights(RowVector weights)
    {
        if (_room.Length == 0)
            (_residual, _product, _room) = (_scratch.Rent(), _scratch.Rent(), _scratch.Rent());
        _weights = weights;
        Array.Fill(_squares, double.NaN);
    }

    public override void SetResidual(RowVector residual)
    {
        residual.Span.CopyTo(_residual.Span);

        // The store may have moved its columns since the last step.
        _expandedColumn = -1;
    }

    public override double Squares(int column)
    {
        if (double.IsNaN(_squares[column]))
        {
            VectorKernels.Multiply<float>(Expand(column).Span, _weights.Span, _product.Span);
            _squares[column] = MatrixKernels.Dot(Expand(column), _product);
        }

        return _squares[column];
    }

    public override double Dot(int column) => MatrixKernels.Dot(Expand(column), _residual);

    public override void Move(int column, double step) =>
        MatrixKernels.AddWeighted(Expand(column), _weights, (float)-step, _residual);

    public override void Dispose() => _scratch.Dispose();

    private RowVector Expand(int column)
    {
        if (column != _expandedColumn)
            (_expanded, _expandedColumn) = (columns.Expand(column, _room), column);
        return _expanded;
    }
}
