using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>Solves one λ over a set of candidate columns, by proximal Newton steps from a guess along the path.</summary>
internal sealed class PointSolver : IDisposable
{
    // Shares of the null loss: a gain that no tolerance asks for, and the rounding of a float32 loss.
    private const double SmallestGain = 1e-13;
    private const double LossNoise = 1e-6;

    // Half of a typical L2 cache, and the shortest stretch of a column that memory delivers at full speed.
    private const int CachedValues = 1 << 17;
    private const int LeastBlockRows = 2048;

    // About this many row vectors of the loss share the cache with the columns.
    private const int LossVectors = 8;

    private const int MostHalvings = 60;
    private const int StallSteps = 5;

    private readonly FitState _state;
    private readonly SolverSettings _settings;
    private readonly Workers _workers;
    private readonly ColumnStore _columns;
    private readonly RowScratch _scratch;
    private readonly RowVector _eta;
    private readonly List<int> _support = [], _resting = [];
    private readonly List<double> _values = [], _accepted = [];
    private IStep _step;
    private double[] _products = [];

    public PointSolver(FitState state, SolverSettings settings, Workers workers)
    {
        (_state, _settings, _workers, _columns) = (state, settings, workers, state.Problem.Columns);
        _scratch = new RowScratch(_columns.AllRows.Length);
        _eta = _scratch.Rent();
        _step = new NewtonStep(state, workers);
    }

    /// <summary>The size of the loss that rounding is judged against: the null model's, unless that is itself rounding.</summary>
    public double LossUnit { get; private set; }

    /// <summary>The fit without features. <paramref name="residual"/> receives its residual.</summary>
    public PathPoint SolveNull(RowVector residual)
    {
        Loss loss = _state.Problem.Loss;
        var point = new PathPoint(0, [], [], loss.Evaluate(_eta, residual, _columns.AllRows), Converged: true);

        // A second solve leaves the residual of the finished intercept, on which λ_max depends.
        for (int solves = loss.IsDegenerate || !loss.HasIntercept ? 0 : 2; ; solves--)
        {
            LossUnit = Math.Max(point.Loss, 1e-9 * loss.TotalCurvature);
            if (solves == 0)
                return point;
            point = Solve(0, point, null, [], residual);
        }
    }

    /// <summary>The solution at <paramref name="lambda"/>, given those at the two λ before it.</summary>
    public PathPoint Solve(double lambda, PathPoint last, PathPoint? beforeLast, ReadOnlySpan<int> candidates, RowVector residual)
    {
        ChooseStep(last);
        ChooseWorkingSet(lambda, last, candidates);
        double objective = last.Loss + _state.Penalty(), leastGain = double.PositiveInfinity;
        Accept();
        if (beforeLast is not null)
            Extrapolate(last, beforeLast);

        for (int iteration = 0, sinceLeast = 0; ; iteration++)
        {
            _workers.ThrowIfCanceled();
            double noise = LossNoise * Math.Sqrt(Math.Max(objective, SmallestGain * LossUnit) * LossUnit);
            objective = EvaluateBelow(objective + noise, residual, out bool wasShortened);
            if (iteration == _settings.MostIterations)
            {
                // The screen counts on every candidate's pull being current.
                WakeViolators(residual);
                return Snapshot(objective, converged: false);
            }

            Accept();
            double negligible = _settings.Tolerance * objective + SmallestGain * LossUnit;
            StepResult step = _step.Take(new StepRequest(_eta, residual, iteration, wasShortened && iteration > 0, negligible));
            (leastGain, sinceLeast) = step.Gain < 0.9 * leastGain ? (step.Gain, 0) : (leastGain, sinceLeast + 1);

            // A tolerance finer than float32 ends where the gains stop falling. The last step is too small to need checking.
            bool isSettled = (step.IsComplete && step.Gain <= negligible) || (sinceLeast >= StallSteps && step.Gain <= noise);
            if (isSettled && !WakeViolators(residual))
                return Snapshot(objective - step.Gain, converged: true);
            if (isSettled)
                (leastGain, sinceLeast) = (double.PositiveInfinity, 0);
        }
    }

    public void Dispose()
    {
        _step.Dispose();
        _scratch.Dispose();
    }

    /// <summary>A factor of k columns costs k² a solve, which pays only while a pass over those columns costs as much.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void ChooseStep(PathPoint last)
    {
        if (_step is CoordinateStep)
            return;
        long count = last.Columns.Length, stored = _columns.AllRows.Length;
        foreach (int column in last.Columns)
            stored += _columns.StoredValues(column);
        if (count <= _settings.Limits.LargestFactor && count * count <= 4 * stored + 10_000)
            return;
        _step.Dispose();
        _step = new CoordinateStep(_state, _workers);
    }

    /// <summary>The last solution's columns, and the candidates that pass a widened strong rule. The others rest until the end.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void ChooseWorkingSet(double lambda, PathPoint last, ReadOnlySpan<int> candidates)
    {
        _state.Clear();
        _state.Lambda = lambda;
        if (_state.Problem.Loss.HasIntercept)
            _state.AddToWorking(_columns.Intercept);
        for (int k = 0; k < last.Columns.Length; k++)
            _state.Coefficients[last.Columns[k]] = last.Values[k];

        // The candidates include the last solution, and their order is that of the columns in memory.
        _resting.Clear();
        double bar = Math.Max(lambda - 2 * (last.Lambda - lambda), 0);
        foreach (int column in candidates)
        {
            if (_state.Coefficients[column] != 0 || _state.Violation(column, _state.Pulls[column], bar) > 0)
                _state.AddToWorking(column);
            else
                _resting.Add(column);
        }
    }

    /// <summary>Between changes of the active set the path is nearly straight, and for squared error exactly so.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void Extrapolate(PathPoint last, PathPoint beforeLast)
    {
        double ratio = (last.Lambda - _state.Lambda) / (beforeLast.Lambda - last.Lambda);
        if (!(ratio <= 2))
            return;
        double[] coefficients = _state.Coefficients;
        for (int k = 0; k < beforeLast.Columns.Length; k++)
            coefficients[beforeLast.Columns[k]] -= coefficients[beforeLast.Columns[k]] == 0 ? 0 : ratio * beforeLast.Values[k];
        for (int k = 0; k < last.Columns.Length; k++)
        {
            int column = last.Columns[k];
            double guess = coefficients[column] + ratio * last.Values[k];
            coefficients[column] = guess * last.Values[k] > 0 || column == _columns.Intercept ? guess : 0;
        }
    }

    /// <summary>Remembers the coefficients, for a step that overshoots to come back towards.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void Accept()
    {
        _accepted.Clear();
        foreach (int column in _state.Working)
            _accepted.Add(_state.Coefficients[column]);
    }

    /// <summary>The objective, after halving the last step until that is at most <paramref name="ceiling"/>.</summary>
    private double EvaluateBelow(double ceiling, RowVector residual, out bool wasShortened)
    {
        for (int halvings = 0; ; halvings++)
        {
            double objective = Evaluate(residual) + _state.Penalty();
            wasShortened = halvings > 0;
            if (objective <= ceiling || halvings > MostHalvings)
                return objective;

            _workers.ThrowIfCanceled();
            for (int k = 0; k < _accepted.Count; k++)
            {
                ref double value = ref _state.Coefficients[_state.Working[k]];
                value = halvings < MostHalvings ? (value + _accepted[k]) / 2 : _accepted[k];
            }
        }
    }

    /// <summary>The loss, and the pulls of the working set. Long columns go block by block, so that their second reading is from cache.</summary>
    private double Evaluate(RowVector residual)
    {
        Loss loss = _state.Problem.Loss;
        GatherSupport();
        int rowCount = _columns.AllRows.Length;
        int cachedRows = Math.Max((CachedValues / (_state.Working.Length + LossVectors)) & -LeastBlockRows, LeastBlockRows);
        int block = loss.IsSeparable && _columns.Basis.Length == 0 ? cachedRows : rowCount;
        double sum = 0;
        for (int start = 0; start < rowCount; start += Math.Min(block, rowCount - start))
        {
            var rows = new RowRange(start, start + Math.Min(block, rowCount - start));
            _columns.Combine(CollectionsMarshal.AsSpan(_support), CollectionsMarshal.AsSpan(_values), rows, _eta);
            sum += loss.Evaluate(_eta, residual, rows);
            Correlate(_state.Working, residual, rows);
        }

        return sum;
    }

    [MethodImpl(Jit.InnerLoop)]
    private void GatherSupport()
    {
        _support.Clear();
        _values.Clear();
        foreach (int column in _state.Working)
        {
            if (_state.Coefficients[column] == 0)
                continue;
            _support.Add(column);
            _values.Add(_state.Coefficients[column]);
        }
    }

    [MethodImpl(Jit.InnerLoop)]
    private void Correlate(ReadOnlySpan<int> columns, RowVector residual, RowRange rows)
    {
        if (_products.Length < columns.Length)
            _products = new double[2 * columns.Length];
        _columns.Correlate(columns, [residual], _products, rows);
        for (int k = 0; k < columns.Length; k++)
            _state.Pulls[columns[k]] = _products[k] + (rows.Start == 0 ? 0 : _state.Pulls[columns[k]]);
    }

    /// <summary>Moves the resting candidates that violate their bound into the working set, and says whether there were any.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private bool WakeViolators(RowVector residual)
    {
        Span<int> resting = CollectionsMarshal.AsSpan(_resting);
        Correlate(resting, residual, _columns.AllRows);
        int left = 0;
        foreach (int column in resting)
        {
            if (_state.Violation(column) > 0)
                _state.AddToWorking(column);
            else
                resting[left++] = column;
        }

        CollectionsMarshal.SetCount(_resting, left);
        return left < resting.Length;
    }

    private PathPoint Snapshot(double objective, bool converged)
    {
        GatherSupport();
        return new PathPoint(_state.Lambda, [.. _support], [.. _values], Math.Max(objective - _state.Penalty(), 0), converged);
    }
}
