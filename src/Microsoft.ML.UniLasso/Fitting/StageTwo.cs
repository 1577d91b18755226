using System.Collections.Concurrent;
using System.Numerics.Tensors;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Fits a design's path on all rows and, side by side with it, in each fold.</summary>
internal sealed class StageTwo : IDisposable
{
    // A fold only supplies a mean error. The model must also be right in rows that barely affect the loss, such as far outliers.
    private const double ModelTolerance = 1e-3;

    private readonly Design _design;
    private readonly ColumnStore _columns;
    private readonly ColumnNorms _norms;
    private readonly Response _response;
    private readonly CrossValidationMetric _metric;
    private readonly FitContext _context;
    private readonly Workers _workers;
    private readonly ConcurrentBag<int> _unconverged = [];
    private readonly List<LinearModel> _models = [];
    private readonly List<double> _losses = [], _explained = [];
    private Action<int>? _onPoints;
    private int[] _penalised = [];
    private ColumnMoments[]? _foldMoments;

    // The folds read this while the fit on all rows may still lower it. They can only do needless work, not different work.
    private volatile int _length;

    private StageTwo(LabelProblem problem, Design design, Response response, Workers workers)
    {
        (_design, _context, _metric, _workers) = (design, problem.Context, problem.Metric, workers);
        (_columns, _response) = MomentRows.TryReduce(problem, design, response, workers) ?? (design.Columns, response);
        _norms = new ColumnNorms(_columns, _response.Weights, workers);
    }

    /// <summary>A path that the user will see. Progress is reported as <paramref name="stage"/>, if there is one.</summary>
    public static FittedPath Fit(LabelProblem problem, Design design, Response response, GridPlan plan, UniLassoStage? stage)
    {
        using var fit = new StageTwo(problem, design, response, problem.Context.Workers);
        return fit.Run(plan, ModelTolerance, stage);
    }

    /// <summary>The path of a fold or a resample.</summary>
    public static FittedPath Refit(LabelProblem problem, Design design, Response response, double[] lambdas, Workers workers)
    {
        using var fit = new StageTwo(problem, design, response, workers);
        return fit.Run(new GridPlan(lambdas), toleranceShare: 1, stage: null);
    }

    public void Dispose()
    {
        if (_columns != _design.Columns)
            _columns.Dispose();
    }

    private FittedPath Run(GridPlan plan, double toleranceShare, UniLassoStage? stage)
    {
        var runner = new PathRunner(_columns, _context.Request.Limits, _workers);
        using PathFit whole = CreateFit(_response.Weights, _response.Offsets, _design.Penalty, toleranceShare);
        runner.Start(whole);
        double[] lambdas = plan.Lambdas(whole.LambdaMax);
        double[] foldLambdas = plan.Given is null && whole.LambdaMax == 0 ? [double.PositiveInfinity] : lambdas;
        _length = lambdas.Length;
        _onPoints = stage is null ? null : _context.Begin(stage.Value, (1L + _response.Folds.Count) * lambdas.Length);
        whole.Plan(lambdas, (index, point) => Keep(index, point, whole, plan));

        MeasureFolds();
        var errors = new FoldErrors?[_response.Folds.Count];
        runner.Finish(1 + errors.Length, index => index == 0 ? whole : CreateFold(index - 1, foldLambdas, out errors[index - 1]));
        _onPoints?.Invoke(int.MaxValue);

        double unit = whole.Loss.Scale * whole.Loss.Scale;
        return new FittedPath(lambdas[.._length], [.. _models], [.. _losses.Select(loss => unit * loss)], unit * whole.NullLoss)
        {
            FoldLambdas = foldLambdas[.._length],
            Unconverged = [.. _unconverged.Where(index => index < _length).Distinct().Order()],
            Errors = errors.Length == 0 ? null : new ErrorCurve(errors, _length),
        };
    }

    private PathFit CreateFit(double[] weights, double[]? offsets, Penalty penalty, double toleranceShare = 1)
    {
        Loss loss = _response.Family.CreateLoss(weights, offsets);
        if (!loss.HasIntercept)
        {
            penalty = penalty.Copy();
            penalty.LeaveOut(_columns.Intercept);
        }

        UniLassoOptions options = _context.Options;
        var settings = new SolverSettings(
            toleranceShare * options.ConvergenceTolerance, options.MaximumNumberOfIterations, _context.Request.Limits);
        return new PathFit(new PathProblem(_columns, _norms, loss, penalty), settings, _workers);
    }

    private bool Keep(int index, PathPoint point, PathFit fit, GridPlan plan)
    {
        _models.Add(_design.Collapse(point, fit.Loss));
        _losses.Add(point.Loss);
        _explained.Add(1 - point.Loss / fit.NullLoss);
        if (plan.MayEndEarly && LambdaGrid.EndsEarly(_explained, fit.BestSingleGain / fit.NullLoss))
            _length = index + 1;
        return Count(index, point);
    }

    private PathFit CreateFold(int fold, double[] lambdas, out FoldErrors? result)
    {
        FoldScorer scorer = _response.Scorer(fold, _metric);
        double[] weights = _response.TrainingWeights(fold), errors = new double[lambdas.Length], scores = new double[scorer.Rows.Length];
        double[]? offsets = _response.FoldOffsets?.Invoke(fold) ?? _response.Offsets;
        result = scorer.Weight > 0 ? new FoldErrors(scorer.Weight, errors) : null;

        PathFit fit = CreateFit(weights, offsets, FoldPenalty(fold));
        fit.Plan(scorer.Weight > 0 ? lambdas : [double.PositiveInfinity], (index, point) =>
        {
            fit.Predict(point, scorer.Rows, scores);
            if (offsets is not null)
                TensorPrimitives.Add<double>(scores, offsets.AsSpan(scorer.Rows.Start, scores.Length), scores);
            errors[index] = scorer.Error(scores);
            return Count(index, point);
        });
        return fit;
    }

    /// <summary>Notes a finished point, and says whether the path goes on.</summary>
    private bool Count(int index, PathPoint point)
    {
        if (!point.Converged)
            _unconverged.Add(index);
        _onPoints?.Invoke(1);
        return index + 1 < _length;
    }

    /// <summary>The lasso standardises within each fold, so it needs the columns' deviations there.</summary>
    private void MeasureFolds()
    {
        if (!_design.Settings.IsLasso || _response.Folds.Count == 0)
            return;
        using var scratch = new RowScratch(_columns.AllRows.Length);
        var weights = new RowVector[_response.Folds.Count];
        for (int fold = 0; fold < weights.Length; fold++)
            weights[fold] = scratch.RentCopy(_response.TrainingWeights(fold));
        _penalised = _design.Penalty.PenalisedColumns();
        _foldMoments = _columns.Moments(_penalised, weights, _workers);
    }

    private Penalty FoldPenalty(int fold) =>
        _foldMoments is null ? _design.Penalty : _design.Penalty.Standardised(_penalised, _foldMoments[fold]);
}
