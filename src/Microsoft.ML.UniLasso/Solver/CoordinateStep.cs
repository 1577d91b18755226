using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>Accelerated coordinate descent on the quadratic model, for active sets too large to factorise.</summary>
internal sealed class CoordinateStep(FitState state, Workers workers) : IStep
{
    private const int MostSweeps = 100;

    // Undoing a longer move of a unit column would leave too much float32 rounding in the residual.
    private const double LongestJump = 10;

    private readonly WeightedColumns _columns = new(state.Problem.Columns);
    private readonly List<int> _moving = [];
    private bool _hasWeights;

    public StepResult Take(in StepRequest request)
    {
        Loss loss = state.Problem.Loss;
        if (!_hasWeights || !loss.IsQuadratic)
        {
            loss.HoldCurvature(request.Eta);
            _columns.SetWeights(loss.Curvature);
            _hasWeights = true;
        }

        _columns.SetResidual(request.Residual);
        _moving.Clear();
        foreach (int column in state.Working)
        {
            if (state.IsFree(column) || state.Violation(column) > 0)
                _moving.Add(column);
        }

        // The model is worth minimising only until the next gradient would change it: by new entrants, or by curvature.
        double total = 0, last;
        int sweeps = 0;
        var anderson = new Anderson(_moving.Count);
        do
        {
            workers.ThrowIfCanceled();
            if (anderson.TakeJump() is { } jump)
                total += TryJump(jump);
            total += last = Sweep(anderson.Next());
        }
        while (++sweeps < MostSweeps && last > Math.Max(0.1 * request.NegligibleGain, 1e-3 * total));

        return new StepResult(total, IsComplete: true);
    }

    public void Dispose() => _columns.Dispose();

    /// <summary>Minimises along each moving column in turn, notes where they end, and returns the gain.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double Sweep(double[] ends)
    {
        ReadOnlySpan<int> moving = CollectionsMarshal.AsSpan(_moving);
        double gain = 0;
        for (int k = 0; k < moving.Length; k++)
        {
            state.Problem.Columns.PrefetchAhead(moving, k);
            int column = moving[k];
            double curvature = _columns.Squares(column), pull = _columns.Dot(column), target = pull + curvature * state.Coefficients[column];
            double usable = column == state.Problem.Columns.Intercept ? Math.Abs(target) : state.Usable(target);
            double excess = usable - state.Lambda * state.Problem.Penalties[column];
            gain += MoveTo(column, ends[k] = excess > 0 && curvature > 0 ? Math.CopySign(excess, target) / curvature : 0, pull);
        }

        return gain;
    }

    /// <summary>Moves all columns, none across 0, and moves them back if that gained nothing.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double TryJump(double[] jump)
    {
        ReadOnlySpan<int> moving = CollectionsMarshal.AsSpan(_moving);
        double gain = 0;
        for (int k = 0; k < moving.Length; k++)
        {
            state.Problem.Columns.PrefetchAhead(moving, k);
            int column = moving[k];
            double old = state.Coefficients[column], value = old + Math.Clamp(jump[k], -LongestJump, LongestJump);
            jump[k] = old;
            if (old != 0)
                gain += MoveTo(column, value * old > 0 ? value : 0, _columns.Dot(column));
        }

        for (int k = 0; k < moving.Length && !(gain > 0); k++)
            MoveTo(moving[k], jump[k], pull: 0);
        return gain > 0 ? gain : 0;
    }

    /// <summary>Returns the gain, given the column's current pull.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double MoveTo(int column, double value, double pull)
    {
        double old = state.Coefficients[column], step = value - old;
        if (step == 0)
            return 0;
        state.Coefficients[column] = value;
        _columns.Move(column, step);
        double addedPenalty = state.Lambda * state.Problem.Penalties[column] * (Math.Abs(value) - Math.Abs(old));
        return step * (pull - _columns.Squares(column) * step / 2) - addedPenalty;
    }
}
