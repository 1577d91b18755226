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

    // The folds read this while the fit on all rows may still lower it. They can only do needless work, not different work.
    private volatile int _length;

    private StageTwo(LabelProblem problem, Design design, Response response, Workers workers)
    {
        (_design, _context, _metric, _workers) = (design, problem.Context, problem.Metric, workers);
        (_columns, _response) = MomentRows.TryReduce(problem, design, response, workers) ?? (design.Columns, response);
        _norms = new ColumnNorms(_columns, _response.Weights);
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
        using PathFit whole = CreateFit(_response.Weights, _response.Offsets, _design.Penalties, toleranceShare);
        runner.Start(whole);
        double[] lambdas = plan.Lambdas(whole.LambdaMax);
        double[] foldLambdas = plan.Given is null && whole.LambdaMax == 0 ? [double.PositiveInfinity] : lambdas;
        _length = lambdas.Length;
        _onPoints = stage is null ? null : _context.Begin(stage.Value, (1L + _response.Folds.Count) * lambdas.Length);
        whole.Plan(lambdas, (index, point) => Keep(index, point, whole, plan));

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

    private PathFit CreateFit(double[] weights, double[]? offsets, double[] penalties, double toleranceShare = 1) => new(
        new PathProblem(_columns, _norms, _response.Family.CreateLoss(weights, offsets), penalties, _design.Settings.NonNegative),
        new SolverSettings(
            toleranceShare * _context.Options.ConvergenceTolerance, _context.Options.MaximumNumberOfIterations, _context.Request.Limits),
        _workers);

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

        PathFit fit = CreateFit(weights, offsets, _design.Settings.IsLasso ? Deviations(weights) : _design.Penalties);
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

    /// <summary>The lasso standardises within each fold, which amounts to a penalty of each column's deviation there.</summary>
    private double[] Deviations(double[] weights)
    {
        using var weighted = new WeightedColumns(_columns, weights);
        double[] penalties = (double[])_design.Penalties.Clone();
        for (int column = 0; column < _columns.FeatureCount; column++)
        {
            if (double.IsInfinity(penalties[column]))
                continue;
            _workers.ThrowIfCanceled();
            double squares = weighted.Squares(column), mean = weighted.Dot(column), variance = squares - mean * mean;

            // What is left of a column that is constant in this fold is float32 rounding.
            penalties[column] = variance > 1e-5 * squares && variance > 1e-24 ? Math.Sqrt(variance) : double.PositiveInfinity;
        }

        return penalties;
    }
}
