using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// One problem's way down the λ grid. It solves a window of λ values on candidate columns alone; one pass over all columns then
/// checks the whole window, and the points before the first miss are final. The first window is the null model.
/// </summary>
internal sealed class PathFit : IDisposable
{
    public const int WindowLength = 3 * MatrixKernels.VectorsPerTile;

    private readonly FitState _state;
    private readonly PointSolver _solver;
    private readonly RowScratch _scratch;
    private readonly List<RowVector> _residuals = [];
    private readonly List<PathPoint> _window = [];
    private readonly List<double> _windowLambdas = [];
    private PathPoint? _last, _beforeLast;
    private double[] _grid = [];
    private Func<int, PathPoint, bool> _accept = (_, _) => false;
    private (double Lambda, int GridIndex)[]? _stops;
    private int _nextStop;

    public PathFit(PathProblem problem, SolverSettings settings, Workers workers)
    {
        _state = new FitState(problem, settings.Tolerance);
        _solver = new PointSolver(_state, settings, workers);
        _scratch = new RowScratch(problem.Columns.AllRows.Length);
        Screen = new Screen(_state, new Drift(problem.Norms, _scratch.Rent()));
    }

    public Loss Loss => _state.Problem.Loss;

    public Screen Screen { get; }

    /// <summary>The least λ at which the null model is the solution, in the label's units. Known after the first window.</summary>
    public double LambdaMax { get; private set; }

    public double NullLoss { get; private set; }

    /// <summary>About the most that one column alone could lower the null loss.</summary>
    public double BestSingleGain { get; private set; }

    public bool IsFinished { get; private set; }

    private ReadOnlySpan<RowVector> WindowResiduals => CollectionsMarshal.AsSpan(_residuals)[.._window.Count];

    /// <summary>Sets the descending grid, in the label's units. <paramref name="accept"/> gets each final point, and says whether to go on.</summary>
    public void Plan(double[] grid, Func<int, PathPoint, bool> accept) => (_grid, _accept) = (grid, accept);

    public void SolveWindow()
    {
        _window.Clear();
        _windowLambdas.Clear();
        if (_last is null)
        {
            _window.Add(_solver.SolveNull(NextResidual()));
            _windowLambdas.Add(double.PositiveInfinity);
            Screen.FindSuspects(WindowResiduals, double.NegativeInfinity);
            return;
        }

        _stops ??= LambdaGrid.Bridge(_grid, LambdaMax);
        while (!IsFinished && _stops[_nextStop].Lambda >= LambdaMax)
            Finalise(_last);
        if (IsFinished)
            return;

        _windowLambdas.AddRange(_stops.Skip(_nextStop).Take(WindowLength).Select(stop => stop.Lambda / Loss.Scale));
        Screen.Choose(_last, _windowLambdas[^1]);
        (PathPoint last, PathPoint? beforeLast) = (_last, _beforeLast);
        foreach (double lambda in _windowLambdas)
        {
            (last, beforeLast) = (_solver.Solve(lambda, last, beforeLast, Screen.Candidates, NextResidual()), last);
            _window.Add(last);
        }

        Screen.FindSuspects(WindowResiduals, _windowLambdas[^1]);
    }

    /// <summary>See <see cref="Screen.Check"/>.</summary>
    public void Check(ReadOnlySpan<int> suspects, Span<double> scratch)
    {
        if (_window.Count > 0)
            Screen.Check(suspects, CollectionsMarshal.AsSpan(_windowLambdas), WindowResiduals, scratch);
    }

    /// <summary>To be called once <see cref="Screen"/> has checked the window.</summary>
    public void CloseWindow()
    {
        if (_last is null)
        {
            MeasureNullModel(_window[0]);
            return;
        }

        foreach (PathPoint point in _window.Take(Screen.FirstMiss).TakeWhile(_ => !IsFinished))
        {
            (_last, _beforeLast) = (point, _last);
            Finalise(point);
        }
    }

    /// <summary>A point's scores on whole registers of rows, without the offset.</summary>
    public void Predict(PathPoint point, RowRange rows, Span<double> scores)
    {
        // The window's residuals are no longer needed when a point becomes final.
        _state.Problem.Columns.Combine(point.Columns, point.Values, rows, _residuals[0]);
        VectorKernels.Widen(_residuals[0].Span[rows.Start..rows.End], scores);
        VectorKernels.Affine(scores, Loss.Scale, Loss.Centre, scores);
    }

    public void Dispose()
    {
        _solver.Dispose();
        _scratch.Dispose();
        Loss.Dispose();
    }

    private RowVector NextResidual()
    {
        if (_window.Count == _residuals.Count)
            _residuals.Add(_scratch.Rent());
        return _residuals[_window.Count];
    }

    private void Finalise(PathPoint point)
    {
        int gridIndex = _stops![_nextStop++].GridIndex;
        IsFinished = (gridIndex >= 0 && !_accept(gridIndex, point)) || _nextStop == _stops.Length;
    }

    [MethodImpl(Jit.InnerLoop)]
    private void MeasureNullModel(PathPoint point)
    {
        double largestPull = 0, lambdaMax = 0;

        // The pull of a unit column that matched the residual. Rounding is a small share of it.
        double noise = 3e-8 * Math.Sqrt(2 * _solver.LossUnit * Loss.TotalCurvature);
        for (int column = 0; column < _state.Problem.Columns.FeatureCount && !Loss.IsDegenerate; column++)
        {
            double pull = _state.Usable(_state.Pulls[column]), penalty = _state.Problem.Penalties[column];
            if (pull > noise && penalty < double.PositiveInfinity)
                (largestPull, lambdaMax) = (Math.Max(largestPull, pull), Math.Max(lambdaMax, pull / penalty));
        }

        _state.GradientNoise = noise;
        (LambdaMax, NullLoss, BestSingleGain) = (lambdaMax * Loss.Scale, point.Loss, largestPull * largestPull / (2 * Loss.TotalCurvature));
        _last = point with { Lambda = lambdaMax };
    }
}
