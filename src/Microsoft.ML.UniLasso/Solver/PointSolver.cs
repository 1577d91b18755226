using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// Solves one λ on the strong set, by proximal Newton steps from a guess along the path. Invariant: no step raises the
/// objective by more than rounding, and at the end every column of the strong set has passed its KKT check.
/// skglm's ProxNewton has the same outline: a working set, a step on the quadratic model, and a halving line search.
/// </summary>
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
    private readonly List<int> _support = [];
    private readonly List<double> _values = [], _accepted = [];

    // The strong set less the working set. Their gradients are computed only once the working set has converged.
    private readonly List<int> _waiting = [];
    private RowVector _eta;
    private IStep _step;
    private double[] _products = [];

    // The size of the loss that rounding is judged against.
    private double _lossUnit;

    public PointSolver(FitState state, SolverSettings settings, Workers workers)
    {
        (_state, _settings, _workers, _columns) = (state, settings, workers, state.Problem.Columns);
        _step = new NewtonStep(state, workers);
        Unpenalised = UnpenalisedColumns.Of(state.Problem);
    }

    /// <summary>The columns that are in every working set, ascending.</summary>
    public int[] Unpenalised { get; private set; }

    /// <summary>Null once coordinate descent has taken over.</summary>
    public NewtonStep? Newton => _step as NewtonStep;

    /// <summary>Fits the unpenalised columns, which must come first, and writes the residual.</summary>
    public PathPoint SolveNull(RowVector residual)
    {
        Loss loss = _state.Problem.Loss;
        _eta = _state.Scratch.Rent();
        var point = new PathPoint(0, [], [], loss.Evaluate(_eta, residual, _columns.AllRows), Converged: true);
        MeasureRounding(point);
        if (Unpenalised.Length == 0)
            return point;

        if (Unpenalised[0] != _columns.Intercept)
        {
            loss.HoldCurvature(_eta);
            Unpenalised = UnpenalisedColumns.WithoutAliased(Unpenalised, _state.Problem, _workers);
        }

        // A solve leaves the residual from before its last step, and λ_max needs the one after it.
        for (int solve = 0; solve < 2; solve++)
        {
            point = Solve(0, point, null, [], residual);
            MeasureRounding(point);
        }

        return point;
    }

    /// <summary>
    /// Goes to a point, with its own and these columns working. Writes its residual and returns its loss.
    /// </summary>
    public double Restore(PathPoint point, int[] columns, RowVector residual)
    {
        ChooseWorkingSet(point.Lambda, point, beforeLast: null, []);
        Array.ForEach(columns, _state.AddToWorking);
        Array.ForEach(point.Columns, _state.AddToWorking);
        return Evaluate(residual);
    }

    /// <summary>The gain below which a λ counts as converged.</summary>
    public double NegligibleGain(double objective) => _settings.Tolerance * objective + SmallestGain * _lossUnit;

    /// <summary>The rounding of an objective.</summary>
    public double Noise(double objective) =>
        LossNoise * Math.Sqrt(Math.Max(objective, SmallestGain * _lossUnit) * _lossUnit);

    public PathPoint Snapshot(double objective, bool converged)
    {
        GatherSupport();
        double loss = Math.Max(objective - _state.PenaltyValue(), 0);
        return new PathPoint(_state.Lambda, [.. _support], [.. _values], loss, converged);
    }

    /// <summary>The solution at <paramref name="lambda"/>, given those at the two λ before it.</summary>
    public PathPoint Solve(
        double lambda, PathPoint last, PathPoint? beforeLast, ReadOnlySpan<int> strongSet, RowVector residual)
    {
        ChooseWorkingSet(lambda, last, beforeLast, strongSet);
        double objective = last.Loss + _state.PenaltyValue(), leastGain = double.PositiveInfinity;
        Accept();
        if (beforeLast is not null)
            Extrapolate(last, beforeLast);

        for (int iteration = 0, sinceLeast = 0; ; iteration++)
        {
            _workers.ThrowIfCanceled();
            double noise = Noise(objective);
            objective = EvaluateBelow(objective + noise, residual, out bool wasShortened);
            if (iteration == _settings.MostIterations)
            {
                // The screen counts on the gradients of the strong set being current.
                AdmitViolators(residual);
                return Snapshot(objective, converged: false);
            }

            Accept();
            double negligible = NegligibleGain(objective);
            var request = new StepRequest(_eta, residual, iteration, wasShortened && iteration > 0, negligible);
            StepResult step = ChooseStep().Take(request);
            (leastGain, sinceLeast) = step.Gain < 0.9 * leastGain ? (step.Gain, 0) : (leastGain, sinceLeast + 1);

            // A tolerance finer than float32 ends where the gains stop falling. The last step is too small to check.
            bool hasStalled = sinceLeast >= StallSteps && step.Gain <= noise;
            bool isSettled = hasStalled || (step.IsComplete && step.Gain <= negligible);
            if (isSettled && !AdmitViolators(residual))
                return Snapshot(objective - step.Gain, converged: true);
            if (isSettled)
                (leastGain, sinceLeast) = (double.PositiveInfinity, 0);
        }
    }

    public void Dispose() => _step.Dispose();

    /// <summary>Rounding is a small share of the null model's loss, or of what its own columns explain.</summary>
    private void MeasureRounding(PathPoint nullModel)
    {
        double curvature = _state.Problem.Loss.TotalCurvature, squares = 0;
        foreach (double value in nullModel.Values)
            squares += value * value;
        _lossUnit = Math.Max(nullModel.Loss, Math.Max(squares / 2, 1e-9) * curvature);

        // The root is the gradient of a unit column that matches the residual.
        _state.GradientNoise = 3e-8 * Math.Sqrt(2 * _lossUnit * curvature);
    }

    /// <summary>A factor of k columns costs k² a solve, which pays only while a pass over them costs as much.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private IStep ChooseStep()
    {
        if (_step is CoordinateStep)
            return _step;
        long count = _support.Count, stored = _columns.AllRows.Length;
        for (int k = 0; k < count && count * count > 4 * stored + 10_000; k++)
            stored += _columns.StoredValues(_support[k]);
        if (count > _settings.Limits.LargestFactor || count * count > 4 * stored + 10_000)
        {
            _step.Dispose();
            _step = new CoordinateStep(_state, _workers);
        }

        return _step;
    }

    /// <summary>The unpenalised columns, the last solution's, and those that pass the strong rule.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void ChooseWorkingSet(double lambda, PathPoint last, PathPoint? beforeLast, ReadOnlySpan<int> strongSet)
    {
        _state.Clear();
        _state.Lambda = lambda;
        foreach (int column in Unpenalised)
            _state.AddToWorking(column);
        for (int k = 0; k < last.Columns.Length; k++)
            _state.Coefficients[last.Columns[k]] = last.Values[k];

        // The strong set includes the last solution, and its order is that of the columns in memory.
        _waiting.Clear();
        double bar = Math.Clamp(2 * lambda - last.Lambda, 0, lambda);
        bar /= Screen.ExpectedShrinkage(last, beforeLast, lambda);
        foreach (int column in strongSet)
        {
            if (_state.Coefficients[column] != 0 || _state.Violation(column, _state.Gradients[column], bar) > 0)
                _state.AddToWorking(column);
            else
                _waiting.Add(column);
        }
    }

    /// <summary>Between changes of the active set the path is nearly straight; for the lasso, exactly so.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void Extrapolate(PathPoint last, PathPoint beforeLast)
    {
        double ratio = (last.Lambda - _state.Lambda) / (beforeLast.Lambda - last.Lambda);
        if (ratio is not (>= 0 and <= 2))
            return;
        double[] coefficients = _state.Coefficients;
        for (int k = 0; k < beforeLast.Columns.Length; k++)
        {
            int column = beforeLast.Columns[k];
            coefficients[column] -= coefficients[column] == 0 ? 0 : ratio * beforeLast.Values[k];
        }

        for (int k = 0; k < last.Columns.Length; k++)
        {
            int column = last.Columns[k];
            double guess = coefficients[column] + ratio * last.Values[k];
            coefficients[column] = guess * last.Values[k] > 0 || _state.Penalty.IsFree(column) ? guess : 0;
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
            double objective = Evaluate(residual) + _state.PenaltyValue();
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

    /// <summary>
    /// The loss, and the gradients of the working set. Long columns go block by block, so that their second reading is
    /// from the cache.
    /// </summary>
    private double Evaluate(RowVector residual)
    {
        Loss loss = _state.Problem.Loss;
        GatherSupport();
        int rowCount = _columns.AllRows.Length;
        int cachedRows = CachedValues / (_state.Working.Length + LossVectors);
        cachedRows = Math.Max(cachedRows & -LeastBlockRows, LeastBlockRows);
        int block = loss.IsSeparable && _columns.SplitsByRows ? cachedRows : rowCount;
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
        _columns.Correlate(columns, [residual], rows, _products);
        for (int k = 0; k < columns.Length; k++)
            _state.Gradients[columns[k]] = _products[k] + (rows.Start == 0 ? 0 : _state.Gradients[columns[k]]);
    }

    /// <summary>Moves waiting columns that fail the KKT check into the working set. False if none did.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private bool AdmitViolators(RowVector residual)
    {
        Span<int> waiting = CollectionsMarshal.AsSpan(_waiting);
        Correlate(waiting, residual, _columns.AllRows);
        int left = 0;
        foreach (int column in waiting)
        {
            if (_state.Violation(column) > 0)
            {
                _state.AddToWorking(column);
                continue;
            }

            waiting[left] = column;
            left++;
        }

        CollectionsMarshal.SetCount(_waiting, left);
        return left < waiting.Length;
    }
}
