using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>Bounds how much a column's pull can have changed since it was last computed, by how far the residual has travelled.</summary>
/// <param name="norms">The columns' lengths.</param>
/// <param name="anchor">Room for the residual at the end of the last window.</param>
internal sealed class Drift(ColumnNorms norms, RowVector anchor)
{
    private readonly double[] _computedAt = new double[norms.Lengths.Length];
    private double _travelled, _farthest;

    /// <summary>Moves on to the last residual of a window.</summary>
    public void Follow(ReadOnlySpan<RowVector> residuals)
    {
        double distance = 0, longest = 0;
        foreach (RowVector residual in residuals)
            longest = Math.Max(longest, distance = Distance(residual));
        (_farthest, _travelled) = (_travelled + longest, _travelled + distance);
        residuals[^1].Span.CopyTo(anchor.Span);
    }

    /// <summary>The most that the column's pull, anywhere in that window, differs from the one last computed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Bound(int column) => norms.Lengths[column] * (_farthest - _computedAt[column]);

    /// <summary>Notes that the column's pull is computed at the end of that window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reset(int column) => _computedAt[column] = _travelled;

    [MethodImpl(Jit.InnerLoop)]
    private double Distance(RowVector residual)
    {
        Span<Vector<float>> now = residual.Span.Lanes(), then = anchor.Span.Lanes();
        Span<Vector<double>> inverse = norms.InverseWeights.Lanes();
        Vector<double> sum = default;
        for (int i = 0; i < now.Length; i++)
        {
            Vector<double> low = Vector.WidenLower(now[i] - then[i]), high = Vector.WidenUpper(now[i] - then[i]);
            sum += low * low * inverse[2 * i] + high * high * inverse[2 * i + 1];
        }

        return Math.Sqrt(Vector.Sum(sum));
    }
}
