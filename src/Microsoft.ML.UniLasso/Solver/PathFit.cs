using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// One problem's way down the λ grid. It solves a window of λ values on the strong set alone, and one pass over the
/// other columns then checks the window. Invariant: a point is handed out only once every column has passed its KKT
/// check there. The first window is the null model, or the point that the fit goes on from.
/// </summary>
internal sealed class PathFit : IDisposable
{
    public const int WindowLength = 3 * MatrixKernels.VectorsPerTile;

    // A ridge never sets a coefficient to 0, so for λ_max an L1 weight counts as at least this share of the ridge's.
    private const double LeastL1Share = 1e-3;

    private readonly FitState _state;
    private readonly PointSolver _solver;
    private readonly Screen _screen;
    private readonly PathPoint? _start;
    private readonly SolverLimits _limits;
    private readonly Workers _workers;
    private readonly List<RowVector> _residuals = [];
    private readonly List<PathPoint> _window = [];
    private double[] _windowLambdas = [];
    private PathPoint? _last, _beforeLast;
    private double[] _grid = [];
    private Func<int, PathPoint, bool> _accept = (_, _) => false;
    private LambdaStop[]? _stops;
    private int _nextStop;
    private GramSolver? _gramSolver;

    // The first window's point is the solution from this λ up, in the label's units.
    private double _firstPointLambda;

    /// <param name="problem">What to solve.</param>
    /// <param name="settings">How exactly.</param>
    /// <param name="workers">For cancellation.</param>
    /// <param name="start">A point of an earlier fit of the same problem, to go on down from.</param>
    public PathFit(PathProblem problem, SolverSettings settings, Workers workers, PathPoint? start = null)
    {
        (_start, _limits, _workers) = (start, settings.Limits, workers);
        _state = new FitState(problem, settings.Tolerance);
        _solver = new PointSolver(_state, settings, workers);
        _screen = new Screen(_state);
    }

    public PathProblem Problem => _state.Problem;

    /// <summary>The Gram matrix that the fit may turn to, which it shares with others.</summary>
    public GramMatrix? SharedGram { private get; set; }

    public Loss Loss => _state.Problem.Loss;

    /// <summary>
    /// The least λ at which the null model is the solution, in the label's units. It is known after the first window.
    /// For a fit that goes on from a point, it is that point's λ.
    /// </summary>
    public double LambdaMax { get; private set; }

    /// <summary>The converged fit of the unpenalised columns. It is known after the first window.</summary>
    public PathPoint NullModel { get; private set; } = new(0, [], [], 0, Converged: false);

    public double NullLoss => NullModel.Loss;

    /// <summary>About the most that one column alone could lower the loss of the first window's point.</summary>
    public double BestSingleGain { get; private set; }

    public bool IsFinished { get; private set; }

    /// <summary>
    /// Whether a finished fit can be given a further grid. It must have ended with its window, and hold nothing of the
    /// Gram matrix, which does not outlive a run.
    /// </summary>
    public bool CanGoOn => _window is [.., PathPoint end] && ReferenceEquals(end, _last) && _state.Gram is null;

    /// <summary>
    /// Sets the descending grid, in the label's units. <paramref name="accept"/> gets each final point with its
    /// position, and says whether to go on.
    /// </summary>
    public void Plan(double[] grid, Func<int, PathPoint, bool> accept) =>
        (_grid, _accept, _stops, _nextStop, IsFinished) = (grid, accept, null, 0, false);

    /// <summary>Chooses the next λ values. Returns the columns that will be read for them, ascending.</summary>
    public ReadOnlyMemory<int> OpenWindow()
    {
        _window.Clear();
        if (_last is null)
        {
            _windowLambdas = [double.PositiveInfinity];
            return WithUnpenalised(Array.FindAll(_start?.Columns ?? [], c => !_state.Penalty.IsUnpenalised(c)));
        }

        _stops ??= LambdaGrid.Bridge(_grid, _last.Lambda * Loss.Scale);
        int first = _nextStop;
        while (first < _stops.Length && _stops[first].Lambda >= _firstPointLambda)
            first++;
        _windowLambdas = new double[Math.Min(WindowLength, _stops.Length - first)];
        for (int k = 0; k < _windowLambdas.Length; k++)
            _windowLambdas[k] = _stops[first + k].Lambda / Loss.Scale;
        ConsiderGram(_last);
        double finalLambda = _windowLambdas.Length > 0 ? _windowLambdas[^1] : _last.Lambda;
        _screen.ChooseStrongSet(_last, _beforeLast, finalLambda, takesAll: _gramSolver is not null);
        return WithUnpenalised(_screen.StrongSet);
    }

    /// <summary>Solves those λ. Returns the check that they still need, or null if the fit has ended.</summary>
    public KktCheck? SolveWindow()
    {
        if (_last is null)
        {
            NullModel = _solver.SolveNull(NextResidual());
            if (_start is not null)
                _solver.Restore(_start, [], NextResidual());
            _window.Add(_start ?? NullModel);
            return _screen.CreateCheck([_residuals[0]], _windowLambdas);
        }

        while (!IsFinished && _stops![_nextStop].Lambda >= _firstPointLambda)
            HandOut(_last);
        if (IsFinished)
            return null;

        if (_gramSolver?.TrySolve(_windowLambdas, _last, _screen.Penalised, _residuals[0]) is { } points)
        {
            _window.AddRange(points);
            return _screen.CreateCheck([_residuals[0]], _windowLambdas[^1..]);
        }

        if (_gramSolver is not null)
        {
            (_gramSolver, _state.Gram) = (null, null);
            _solver.Restore(_last, _screen.Penalised, _residuals[0]);
        }

        (PathPoint last, PathPoint? beforeLast) = (_last, _beforeLast);
        foreach (double lambda in _windowLambdas)
        {
            PathPoint point = _solver.Solve(lambda, last, beforeLast, _screen.StrongSet, NextResidual());
            _window.Add(point);
            (last, beforeLast) = (point, last);
        }

        return _screen.CreateCheck([.. _residuals.GetRange(0, _window.Count)], _windowLambdas);
    }

    /// <summary>Hands out the points before the first one that failed the check, which must be complete.</summary>
    public void CloseWindow()
    {
        if (_last is null)
        {
            MeasureFirstPoint(_window[0]);
            return;
        }

        int passed = IsFinished ? 0 : Math.Min(_screen.AdmitViolators(), _window.Count);
        for (int k = 0; k < passed && !IsFinished; k++)
        {
            (_last, _beforeLast) = (_window[k], _last);
            HandOut(_last);
        }
    }

    /// <summary>The scores, without the offset, of a point that is being handed out, on some padded rows.</summary>
    public void Predict(PathPoint point, RowRange rows, Span<double> scores)
    {
        // The window's residuals are no longer needed by then.
        _state.Problem.Columns.Combine(point.Columns, point.Values, rows, _residuals[0]);
        VectorKernels.Widen(_residuals[0].Span[rows.Start..rows.End], scores);
        VectorKernels.Affine(scores, Loss.Scale, Loss.Centre, scores);
    }

    public void Dispose()
    {
        _solver.Dispose();
        _state.Dispose();
        Loss.Dispose();
    }

    /// <summary>
    /// The Gram matrix costs p² n / 2, which only a fit with a good share of its columns active earns back.
    /// </summary>
    private void ConsiderGram(PathPoint last)
    {
        int count = _state.Problem.Columns.ColumnCount;
        bool isLarge = last.Columns.Length >= Math.Max(_limits.GramCoefficients, count / 5);
        if (SharedGram is null || !Loss.IsQuadratic || !isLarge || _solver.Newton is not { } step)
            return;
        _state.Gram = SharedGram.ForFold(Loss.Curvature, _state.Scratch);
        SharedGram = null;
        if (_state.Gram is not null && !_state.HasRidge && count <= _limits.LargestFactor)
            _gramSolver = new GramSolver(_state, _solver, step, _state.Gram, _workers);
    }

    private int[] WithUnpenalised(ReadOnlySpan<int> penalised)
    {
        int[] columns = [.. penalised, .. _solver.Unpenalised];
        if (_last is null || (penalised is [.., int end] && _solver.Unpenalised is [int first, ..] && first < end))
            Array.Sort(columns);
        return columns;
    }

    private RowVector NextResidual()
    {
        if (_window.Count == _residuals.Count)
            _residuals.Add(_state.Scratch.Rent());
        return _residuals[_window.Count];
    }

    private void HandOut(PathPoint point)
    {
        int gridIndex = _stops![_nextStop].GridIndex;
        _nextStop++;
        IsFinished = (gridIndex >= 0 && !_accept(gridIndex, point)) || _nextStop == _stops.Length;
    }

    [MethodImpl(Jit.InnerLoop)]
    private void MeasureFirstPoint(PathPoint point)
    {
        Penalty penalty = _state.Penalty;
        double steepest = 0, lambdaMax = 0;
        bool entersEarlier = false;
        foreach (int column in Loss.IsDegenerate ? [] : _screen.Penalised)
        {
            double steepness = penalty.Steepness(column, _state.Gradients[column]);
            if (!(steepness > _state.GradientNoise))
                continue;
            double weight = Math.Max(penalty.L1[column], LeastL1Share * penalty.Ridge[column]);
            entersEarlier |= weight > penalty.L1[column];
            (steepest, lambdaMax) = (Math.Max(steepest, steepness), Math.Max(lambdaMax, steepness / weight));
        }

        _last = _start ?? point with { Lambda = lambdaMax };
        LambdaMax = _last.Lambda * Loss.Scale;
        _firstPointLambda = entersEarlier ? double.PositiveInfinity : LambdaMax;
        BestSingleGain = steepest * steepest / (2 * Loss.TotalCurvature);
    }
}
