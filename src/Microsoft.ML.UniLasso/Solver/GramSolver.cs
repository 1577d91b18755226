using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// Takes the Newton steps of a large least-squares lasso without reading the rows. Such a step is exact, so it leaves
/// the active columns at their optimum, and the Gram matrix gives the other gradients. Invariant: every column is in
/// the working set, with its gradient at the state's coefficients. Rounding adds up, so each window ends on the rows.
/// </summary>
internal sealed class GramSolver(FitState state, PointSolver solver, NewtonStep step, FoldGram gram, Workers workers)
{
    private const int MostSteps = 50, MostRefinements = 3;

    // The share of the loss's own rounding that the rows may still find to gain at the end of a window.
    private const double AllowedDrift = 1e-3;

    private readonly double[] _before = new double[state.Coefficients.Length];
    private readonly double[] _products = new double[state.Coefficients.Length];

    // What damping left of each active gradient. It waits for the next λ, so that steps at this one start from zeros.
    private readonly double[] _leftOver = new double[state.Coefficients.Length];
    private readonly List<int> _moved = [], _inactive = [];
    private readonly List<double> _moves = [];
    private PathPoint? _current;
    private double _loss;
    private bool _refinesEveryPoint;

    /// <summary>The points at some λ below that of <paramref name="last"/>; null if they are not accurate.</summary>
    public PathPoint[]? TrySolve(double[] lambdas, PathPoint last, int[] penalised, RowVector residual)
    {
        PathPoint[]? points = TrySolveWindow(lambdas, last, penalised, residual);
        if (points is not null || _refinesEveryPoint)
            return points;

        // Near saturation, the Gram matrix's rounding is too coarse for the tolerance.
        _refinesEveryPoint = true;
        return TrySolveWindow(lambdas, last, penalised, residual);
    }

    private PathPoint[]? TrySolveWindow(double[] lambdas, PathPoint last, int[] penalised, RowVector residual)
    {
        if (!ReferenceEquals(last, _current))
            ReadRows(last, penalised, residual);
        _current = null;
        var points = new PathPoint[lambdas.Length];
        for (int k = 0; k < points.Length; k++)
        {
            if (double.IsNaN(Solve(lambdas[k])))
                return null;
            if ((_refinesEveryPoint || k == points.Length - 1) && !TryRefine(penalised, residual))
                return null;
            points[k] = Snapshot();
        }

        _current = points[^1];
        return points;
    }

    /// <summary>Iterative refinement, with gradients from the rows. False if they find too much to gain.</summary>
    private bool TryRefine(int[] penalised, RowVector residual)
    {
        for (int round = 0; round < (_refinesEveryPoint ? MostRefinements : 1); round++)
        {
            ReadRows(Snapshot(), penalised, residual);
            double objective = _loss + state.PenaltyValue(), drift = Solve(state.Lambda);
            if (drift <= Math.Max(solver.NegligibleGain(objective), AllowedDrift * solver.Noise(objective)))
                return true;
            if (double.IsNaN(drift))
                break;
        }

        return false;
    }

    private PathPoint Snapshot() => solver.Snapshot(_loss + state.PenaltyValue(), converged: true);

    private void ReadRows(PathPoint point, int[] penalised, RowVector residual)
    {
        _loss = solver.Restore(point, penalised, residual);
        state.Coefficients.CopyTo(_before, 0);
        Array.Clear(_leftOver);
    }

    /// <summary>Returns the gain, or NaN if the steps did not settle.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double Solve(double lambda)
    {
        foreach (int column in state.Working)
            state.Gradients[column] += _leftOver[column];
        Array.Clear(_leftOver);
        state.Lambda = lambda;

        // The first step admits nothing, since many columns violate only until the active ones have moved.
        double total = 0;
        for (int steps = 0; steps < MostSteps; steps++)
        {
            workers.ThrowIfCanceled();
            StepResult result = step.Take(admitsViolators: steps > 0);
            total += result.Gain;
            bool isSettled = steps > 0 && result.IsComplete && result.Gain <= 0.01 * solver.NegligibleGain(_loss);
            if (!FollowStep() || isSettled)
                return total;
        }

        return double.NaN;
    }

    /// <summary>Brings the gradients and the loss up to date. Returns whether a column fails its KKT check.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private bool FollowStep()
    {
        (double[] coefficients, double[] gradients) = (state.Coefficients, state.Gradients);
        _moved.Clear();
        _moves.Clear();
        _inactive.Clear();
        foreach (int column in state.Working)
        {
            double move = coefficients[column] - _before[column];
            if (move != 0)
            {
                _moved.Add(column);
                _moves.Add(move);
                _loss -= move * (gradients[column] / 2 + _leftOver[column]);
            }

            if (!state.IsSmooth(column))
            {
                _inactive.Add(column);
                continue;
            }

            gradients[column] = state.Lambda * state.Penalty.Slope(column, coefficients[column], coefficients[column]);
            _leftOver[column] += ActiveSet.Damping * move;
        }

        ReadOnlySpan<int> inactive = CollectionsMarshal.AsSpan(_inactive), moved = CollectionsMarshal.AsSpan(_moved);
        gram.Multiply(inactive, moved, CollectionsMarshal.AsSpan(_moves), _products);
        bool isViolated = false;
        for (int k = 0; k < inactive.Length; k++)
        {
            gradients[inactive[k]] -= _products[k];
            isViolated |= state.Violation(inactive[k]) > 0;
        }

        for (int k = 0; k < moved.Length; k++)
        {
            _loss -= _moves[k] * gradients[moved[k]] / 2;
            _before[moved[k]] = coefficients[moved[k]];
        }

        return isViolated;
    }
}
