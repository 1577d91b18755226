using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// Guesses which columns may enter over a window of λ. Afterwards it clears the others at each λ: by a bound on their pulls where
/// that suffices, and otherwise by computing them.
/// </summary>
internal sealed class Screen(FitState state, Drift drift)
{
    private readonly List<int> _candidates = [], _suspects = [];
    private readonly bool[] _isCandidate = new bool[state.Pulls.Length], _hasViolated = new bool[state.Pulls.Length];
    private readonly object _lock = new();

    // How far pulls may wander over a window, in their own root mean square times λ's relative fall. It learns from misses.
    private double _margin = 1.5;
    private int _firstMiss = int.MaxValue;

    public ReadOnlySpan<int> Candidates => CollectionsMarshal.AsSpan(_candidates);

    /// <summary>The columns, ascending, that <see cref="Check"/> must be given.</summary>
    public ReadOnlySpan<int> Suspects => CollectionsMarshal.AsSpan(_suspects);

    /// <summary>The first of the window's λ at which a column outside the candidates violated its bound.</summary>
    public int FirstMiss => _firstMiss;

    /// <summary>Chooses the candidates from the λ of <paramref name="last"/> down to <paramref name="finalLambda"/>.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Choose(PathPoint last, double finalLambda)
    {
        double[] pulls = state.Pulls, penalties = state.Problem.Penalties;
        bool missed = _firstMiss != int.MaxValue;
        _margin = missed ? _margin * 1.3 : Math.Max(_margin * 0.97, 1);
        _firstMiss = int.MaxValue;
        double wander = _margin * (1 - finalLambda / last.Lambda) * TypicalPull();

        // After a miss the candidates only grow, so that repeating a window always makes progress.
        if (!missed)
            Array.Clear(_isCandidate);
        foreach (int column in last.Columns)
            _isCandidate[column] = true;

        _candidates.Clear();
        for (int column = 0; column < state.Problem.Columns.FeatureCount; column++)
        {
            if (_isCandidate[column] |= _hasViolated[column] | (state.Usable(pulls[column]) + wander > finalLambda * penalties[column]))
                _candidates.Add(column);
        }

        Array.Clear(_hasViolated);
    }

    /// <summary>Finds the suspects of a solved window. For the null model, whose λ is given as −∞, they are all the columns.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void FindSuspects(ReadOnlySpan<RowVector> residuals, double finalLambda)
    {
        double[] pulls = state.Pulls, penalties = state.Problem.Penalties;
        drift.Follow(residuals);
        _suspects.Clear();
        for (int column = 0; column < state.Problem.Columns.FeatureCount; column++)
        {
            if (!_isCandidate[column])
            {
                if (penalties[column] == double.PositiveInfinity || state.Usable(pulls[column]) + drift.Bound(column) < finalLambda * penalties[column])
                    continue;
                _suspects.Add(column);
            }

            drift.Reset(column);
        }
    }

    /// <summary>Checks some suspects against the residual at each λ of the window. Threads may pass different ones at once.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Check(ReadOnlySpan<int> columns, ReadOnlySpan<double> lambdas, ReadOnlySpan<RowVector> residuals, Span<double> scratch)
    {
        int count = columns.Length;
        Span<double> penalties = scratch[..count], products = scratch[count..];
        for (int k = 0; k < count; k++)
            penalties[k] = state.Problem.Penalties[columns[k]];
        state.Problem.Columns.Correlate(columns, residuals, products);
        for (int point = 0; point < lambdas.Length; point++)
        {
            ReadOnlySpan<double> pulls = products.Slice(point * count, count);
            for (int k = SkipSlack(pulls, penalties, lambdas[point]); k < count; k++)
            {
                if (!(state.Violation(columns[k], pulls[k], lambdas[point]) > 0))
                    continue;
                _hasViolated[columns[k]] = true;
                lock (_lock)
                    _firstMiss = Math.Min(_firstMiss, point);
            }
        }

        for (int k = 0; k < count; k++)
            state.Pulls[columns[k]] = products[(lambdas.Length - 1) * count + k];
    }

    /// <summary>A number of leading columns of which none is at its bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipSlack(ReadOnlySpan<double> pulls, ReadOnlySpan<double> penalties, double lambda)
    {
        ReadOnlySpan<Vector<double>> pull = pulls.Lanes(), penalty = penalties.Lanes();
        int i = 0;
        while (i < pull.Length && !Vector.GreaterThanAny(state.Problem.NonNegative ? pull[i] : Vector.Abs(pull[i]), penalty[i] * lambda))
            i++;
        return i * Vector<double>.Count;
    }

    /// <summary>Over the pulls on coefficients at 0 that are current, and point the way that their coefficient may go.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double TypicalPull()
    {
        double squares = 0;
        int count = 0;
        for (int list = 0; list < 2; list++)
        {
            foreach (int column in list == 0 ? Suspects : Candidates)
            {
                double pull = state.Coefficients[column] == 0 ? Math.Max(state.Usable(state.Pulls[column]), 0) : 0;
                squares += pull * pull;
                count += pull > 0 ? 1 : 0;
            }
        }

        return Math.Sqrt(squares / Math.Max(count, 1));
    }
}
