using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// Chooses the strong set: the penalised columns that may be non-zero over a window of λ. That is only a guess, so
/// afterwards every other column passes the KKT check at each λ, by <see cref="GradientBound"/> or by its gradient.
/// </summary>
internal sealed class Screen
{
    private readonly FitState _state;
    private readonly GradientBound _bound;
    private readonly bool[] _isStrong;
    private readonly byte[] _firstViolations;

    // The strong set, then the columns of the last KKT check.
    private readonly int[] _lists;
    private int _strongCount, _checkedCount;
    private bool _wasViolated;

    // How far gradients may move over a window, in their root mean square times λ's relative fall. Violations raise it.
    private double _margin = 1.5;

    public Screen(FitState state)
    {
        _state = state;
        _bound = new GradientBound(state.Problem.Norms, state.Scratch);
        Penalised = state.Penalty.PenalisedColumns();
        _isStrong = new bool[state.Gradients.Length];
        _firstViolations = new byte[state.Gradients.Length];
        _lists = new int[Penalised.Length];
    }

    /// <summary>The columns that are screened, ascending.</summary>
    public int[] Penalised { get; }

    /// <summary>Ascending.</summary>
    public ReadOnlySpan<int> StrongSet => _lists.AsSpan(0, _strongCount);

    /// <summary>
    /// The share of its size that a gradient is expected to keep from the last point down to a λ. Where a fit nears
    /// its rows, the residual shrinks as fast as λ does, and the strong rule alone would keep most columns.
    /// </summary>
    public static double ExpectedShrinkage(PathPoint last, PathPoint? beforeLast, double lambda)
    {
        if (beforeLast is null || !(lambda > 0 && lambda < last.Lambda))
            return 1;
        double power = Math.Log(last.Loss / beforeLast.Loss) / Math.Log(last.Lambda / beforeLast.Lambda) / 2;
        return power > 0 ? Math.Pow(lambda / last.Lambda, Math.Min(power, 1)) : 1;
    }

    /// <summary>Chooses for the λ of <paramref name="last"/> down to <paramref name="finalLambda"/>.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void ChooseStrongSet(PathPoint last, PathPoint? beforeLast, double finalLambda, bool takesAll)
    {
        (Penalty penalty, double[] gradients) = (_state.Penalty, _state.Gradients);
        _margin = _wasViolated ? _margin * 1.3 : Math.Max(_margin * 0.97, 1);
        double allowance = _margin * (1 - Math.Min(finalLambda / last.Lambda, 1)) * TypicalGradient();

        double shrinkage = ExpectedShrinkage(last, beforeLast, finalLambda);

        // After a violation the strong set only grows, so that repeating a window always makes progress.
        if (!_wasViolated)
            Array.Clear(_isStrong);
        foreach (int column in last.Columns)
            _isStrong[column] = true;

        (_strongCount, _checkedCount) = (0, 0);
        foreach (int column in Penalised)
        {
            double steepness = penalty.Steepness(column, gradients[column]);
            _isStrong[column] |= takesAll || shrinkage * (steepness + allowance) > finalLambda * penalty.L1[column];
            if (!_isStrong[column])
                continue;
            _lists[_strongCount] = column;
            _strongCount++;
        }
    }

    /// <summary>The check of a solved window. At an infinite λ, it computes the gradient of every column.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public KktCheck CreateCheck(RowVector[] residuals, double[] lambdas)
    {
        (Penalty penalty, double[] gradients) = (_state.Penalty, _state.Gradients);
        double finalLambda = lambdas[^1] == double.PositiveInfinity ? double.NegativeInfinity : lambdas[^1];
        _bound.Follow(residuals);
        foreach (int column in Penalised)
        {
            if (!_isStrong[column])
            {
                double steepest = penalty.Steepness(column, gradients[column]) + _bound.MostChange(column);
                if (steepest < finalLambda * penalty.L1[column])
                    continue;
                _lists[_strongCount + _checkedCount] = column;
                _checkedCount++;
            }

            _bound.Reset(column);
        }

        double[] loosened = [.. lambdas];
        for (int point = 0; point < loosened.Length; point++)
            loosened[point] *= _state.LambdaSlack;
        return new KktCheck(
            _lists.AsMemory(_strongCount, _checkedCount), residuals, loosened, penalty.L1, penalty.NonNegative,
            _state.GradientNoise, gradients, _firstViolations)
        {
            Norms = _state.Problem.Norms,
        };
    }

    /// <summary>Takes a completed check's violators into the strong set. Returns the first point that failed.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public int AdmitViolators()
    {
        int first = KktCheck.Passed;
        foreach (int column in _lists.AsSpan(_strongCount, _checkedCount))
        {
            _isStrong[column] = _firstViolations[column] != KktCheck.Passed;
            first = Math.Min(first, _firstViolations[column]);
        }

        _wasViolated = first != KktCheck.Passed;
        return first;
    }

    /// <summary>The root mean square of the current gradients that point where a coefficient at 0 may go.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double TypicalGradient()
    {
        double squares = 0;
        int count = 0;
        foreach (int column in _lists.AsSpan(0, _strongCount + _checkedCount))
        {
            double steepness = _state.Penalty.Steepness(column, _state.Gradients[column]);
            bool counts = (_state.Coefficients[column] == 0) & (steepness > 0);
            squares += counts ? steepness * steepness : 0;
            count += counts ? 1 : 0;
        }

        return Math.Sqrt(squares / Math.Max(count, 1));
    }
}
