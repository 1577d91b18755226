using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// Coordinate descent with Anderson acceleration, for active sets too large to factorise. Invariant: the running
/// residual is that of the quadratic model at the state's coefficients, and no sweep or jump raises that model.
/// </summary>
internal sealed class CoordinateStep(FitState state, Workers workers) : IStep
{
    private const int MostSweeps = 100;

    // Undoing a longer move of a unit column would leave too much float32 rounding in the residual.
    private const double LongestJump = 10;

    private readonly RunningResidual _residual = state.Problem.Columns.CreateRunningResidual();
    private readonly List<int> _moving = [];
    private bool _hasWeights;

    public StepResult Take(in StepRequest request)
    {
        Loss loss = state.Problem.Loss;
        if (!_hasWeights || !loss.IsQuadratic)
        {
            loss.HoldCurvature(request.Eta);
            _residual.SetWeights(loss.Curvature);
            _hasWeights = true;
        }

        _residual.SetResidual(request.Residual);
        _moving.Clear();
        foreach (int column in state.Working)
        {
            if (state.IsSmooth(column) || state.Violation(column) > 0)
                _moving.Add(column);
        }

        double total = 0;
        var anderson = new Anderson(_moving.Count);
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            workers.ThrowIfCanceled();
            if (anderson.TakeJump() is { } jump)
                total += TryJump(jump);
            double gain = Sweep(anderson.Next());
            total += gain;

            // The next gradients will change the model anyway, by new columns or by curvature.
            if (!(gain > Math.Max(0.1 * request.NegligibleGain, 1e-3 * total)))
                break;
        }

        return new StepResult(total, IsComplete: true);
    }

    public void Dispose() => _residual.Dispose();

    /// <summary>Minimises along each moving column in turn, notes where they end, and returns the gain.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double Sweep(double[] ends)
    {
        ReadOnlySpan<int> moving = CollectionsMarshal.AsSpan(_moving);
        double gain = 0;
        for (int k = 0; k < moving.Length; k++)
        {
            _residual.PrefetchAhead(moving, k);
            int column = moving[k];
            double curvature = _residual.Squares(column), gradient = _residual.Dot(column);
            double target = gradient + curvature * state.Coefficients[column];
            ends[k] = state.Penalty.SoftThreshold(column, target, curvature, state.Lambda);
            gain += MoveTo(column, ends[k], gradient, curvature);
        }

        return gain;
    }

    /// <summary>Moves all columns, only free ones across 0, and moves them back if that gained nothing.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double TryJump(double[] jump)
    {
        ReadOnlySpan<int> moving = CollectionsMarshal.AsSpan(_moving);
        double gain = 0;
        for (int k = 0; k < moving.Length; k++)
        {
            _residual.PrefetchAhead(moving, k);
            int column = moving[k];
            double old = state.Coefficients[column], value = old + Math.Clamp(jump[k], -LongestJump, LongestJump);
            jump[k] = old;
            value = value * old > 0 || state.Penalty.IsFree(column) ? value : 0;
            if (value != old)
                gain += MoveTo(column, value, _residual.Dot(column), _residual.Squares(column));
        }

        if (gain > 0)
            return gain;
        for (int k = 0; k < moving.Length; k++)
            MoveTo(moving[k], jump[k], gradient: 0, curvature: 0);
        return 0;
    }

    /// <summary>Returns the gain, given the column's current gradient and curvature.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double MoveTo(int column, double value, double gradient, double curvature)
    {
        double old = state.Coefficients[column], step = value - old;
        if (step == 0)
            return 0;
        state.Coefficients[column] = value;
        _residual.Move(column, step);
        double addedPenalty = state.Lambda * (state.Penalty.Value(column, value) - state.Penalty.Value(column, old));
        return step * (gradient - curvature * step / 2) - addedPenalty;
    }
}
