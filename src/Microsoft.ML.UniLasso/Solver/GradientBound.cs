using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// A safe bound on how much a column's gradient has changed since it was last computed: the column's length times the
/// distance that the residual has travelled since then.
/// </summary>
internal sealed class GradientBound(ColumnNorms norms, RowScratch scratch)
{
    // The distance travelled when each column's gradient was last computed.
    private readonly double[] _computedAt = new double[norms.Lengths.Length];
    private RowVector _lastResidual;
    private double _travelled, _farthest;

    /// <summary>Moves on to the last residual of a window.</summary>
    public void Follow(ReadOnlySpan<RowVector> residuals)
    {
        if (_lastResidual.Length == 0)
            _lastResidual = scratch.Rent();
        double distance = 0, longest = 0;
        foreach (RowVector residual in residuals)
        {
            distance = Distance(residual);
            longest = Math.Max(longest, distance);
        }

        (_farthest, _travelled) = (_travelled + longest, _travelled + distance);
        residuals[^1].Span.CopyTo(_lastResidual.Span);
    }

    /// <summary>The most that a gradient, anywhere in that window, differs from the one last computed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double MostChange(int column) => norms.Lengths[column] * (_farthest - _computedAt[column]);

    /// <summary>Notes that the column's gradient is computed at the end of that window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reset(int column) => _computedAt[column] = _travelled;

    [MethodImpl(Jit.InnerLoop)]
    private double Distance(RowVector residual)
    {
        Span<Vector<float>> now = residual.Span.Lanes(), then = _lastResidual.Span.Lanes();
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
