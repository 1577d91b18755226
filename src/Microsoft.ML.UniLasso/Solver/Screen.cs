using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso;

/// <summary>Guesses which columns may enter over the next few λ, and afterwards checks all the others at each of them.</summary>
internal sealed class Screen(FitState state)
{
    private readonly List<int> _candidates = [];
    private readonly bool[] _isCandidate = new bool[state.Pulls.Length], _hasViolated = new bool[state.Pulls.Length];
    private readonly object _lock = new();

    // How far pulls may wander over a window, in their own root mean square times λ's relative fall. It learns from misses.
    private double _margin = 1.5;
    private int _firstMiss = int.MaxValue;

    public ReadOnlySpan<int> Candidates => CollectionsMarshal.AsSpan(_candidates);

    /// <summary>Whether any usable column is not a candidate.</summary>
    public bool NeedsCheck { get; private set; } = true;

    /// <summary>The first of the window's λ at which a column outside the candidates violated its bound.</summary>
    public int FirstMiss => _firstMiss;

    /// <summary>Chooses the candidates from the λ of <paramref name="last"/> down to <paramref name="finalLambda"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

        int usable = 0, chosen = 0, featureCount = state.Problem.Columns.FeatureCount;
        for (int column = 0; column < featureCount; column++)
        {
            _isCandidate[column] |= _hasViolated[column] | (state.Usable(pulls[column]) + wander > finalLambda * penalties[column]);
            usable += penalties[column] < double.PositiveInfinity ? 1 : 0;
            chosen += _isCandidate[column] ? 1 : 0;
        }

        Array.Clear(_hasViolated);
        NeedsCheck = chosen < 0.7 * usable;
        _candidates.Clear();
        for (int column = 0; column < featureCount; column++)
        {
            if (NeedsCheck ? _isCandidate[column] : penalties[column] < double.PositiveInfinity)
                _candidates.Add(column);
        }
    }

    /// <summary>Checks some columns against the residual at each λ of the window. Threads may pass different columns at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Check(ReadOnlySpan<int> chunk, ReadOnlySpan<double> lambdas, ReadOnlySpan<RowVector> residuals, Scratch scratch)
    {
        int count = 0;
        foreach (int column in chunk)
        {
            (scratch.Columns[count], scratch.Penalties[count]) = (column, state.Problem.Penalties[column]);
            count += _isCandidate[column] ? 0 : 1;
        }

        ReadOnlySpan<int> columns = scratch.Columns.AsSpan(0, count);
        state.Problem.Columns.Correlate(columns, residuals, scratch.Pulls);
        for (int point = 0; point < lambdas.Length; point++)
        {
            ReadOnlySpan<double> pulls = scratch.Pulls.AsSpan(point * count, count);
            for (int k = SkipSlack(pulls, scratch.Penalties, lambdas[point]); k < count; k++)
            {
                if (!(state.Violation(columns[k], pulls[k], lambdas[point]) > 0))
                    continue;
                _hasViolated[columns[k]] = true;
                lock (_lock)
                    _firstMiss = Math.Min(_firstMiss, point);
            }
        }

        for (int k = 0; k < count; k++)
            state.Pulls[columns[k]] = scratch.Pulls[(lambdas.Length - 1) * count + k];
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double TypicalPull()
    {
        double squares = 0;
        int count = 0;
        foreach (double pull in state.Pulls)
        {
            int counts = state.Usable(pull) > 0 ? 1 : 0;
            squares += counts * pull * pull;
            count += counts;
        }

        return Math.Sqrt(squares / Math.Max(count, 1));
    }

    /// <summary>One thread's room for checking a chunk of columns.</summary>
    internal sealed class Scratch(int columns)
    {
        public int[] Columns { get; } = new int[columns];

        public double[] Penalties { get; } = new double[columns];

        public double[] Pulls { get; } = new double[columns * PathFit.WindowLength];
    }
}
