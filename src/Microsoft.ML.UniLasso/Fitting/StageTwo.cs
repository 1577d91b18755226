using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// Fits a path on one set of rows and, side by side with it, in each of their folds. It goes down the grid in
/// stretches, and between two of them it can do without its columns.
/// </summary>
/// <param name="problem">The label and how to learn it.</param>
/// <param name="response">The rows.</param>
/// <param name="design">Stage 1 on those rows, which this then owns; null to have it run when it is needed.</param>
internal sealed class StageTwo(LabelProblem problem, Response response, Design? design = null) : IDisposable
{
    // A fold only supplies a mean error. The model must also be right in rows that barely affect the loss.
    private const double ModelTolerance = 1e-3;

    // The full-data fit, then the folds'. Between two stretches, those that can go on from where they are.
    private readonly PathFit?[] _fits = new PathFit?[1 + response.Folds.Count];

    private Design? _design = design;
    private SolverInput? _input;

    // The folds read this while the full-data fit may still lower it. They can do needless work, not different work.
    private volatile int _length;

    /// <summary>Whether the user will see this path, rather than just its errors.</summary>
    public bool IsTheModel { get; init; }

    /// <summary>Told of every further point, from any thread.</summary>
    public Action<int>? OnPoints { get; set; }

    public PathRecord Record { get; } = new();

    /// <summary>The collapsed model at each point of <see cref="Record"/>, without the offset.</summary>
    public List<LinearModel> Models { get; } = [];

    public PathRecord[] Folds { get; } = [.. Enumerable.Range(0, response.Folds.Count).Select(_ => new PathRecord())];

    /// <summary>Solves the null model, which the first stretch then starts from.</summary>
    public double FindLambdaMax()
    {
        Workers workers = problem.Context.Workers;
        SolverInput input = Open(workers);
        PathFit full = FullDataFit(input, workers);
        new PathRunner(input.Columns, problem.Context.Request.Limits, workers).Start(full);
        return full.LambdaMax;
    }

    /// <param name="lambdas">The grid from its start, as far as this stretch is to go.</param>
    /// <param name="foldLambdas">The folds' grid, of the same length.</param>
    /// <param name="workers">The threads to use.</param>
    /// <param name="endsHere">Asked after each point of the full-data fit.</param>
    public void Advance(double[] lambdas, double[] foldLambdas, Workers workers, Func<bool>? endsHere = null)
    {
        SolverInput input = Open(workers);
        _length = lambdas.Length;
        PathFit full = FullDataFit(input, workers);
        Plan(full, Record, lambdas, point =>
        {
            Models.Add(_design!.Collapse(point, Record));
            if (endsHere?.Invoke() == true)
                _length = Models.Count;
        });

        var runner = new PathRunner(input.Columns, problem.Context.Request.Limits, workers);
        bool keepsFits = runner.KeepsFits(_fits.Length);
        runner.Finish(_fits.Length, index =>
        {
            PathFit fit = index == 0 ? full : PlanFoldFit(input, index - 1, foldLambdas, workers);
            _fits[index] = keepsFits ? fit : null;
            return fit;
        });

        // Where the path ended within the stretch, the folds may be past its end.
        DisposeFits(fit => _length < lambdas.Length || !fit.CanGoOn);
        foreach (PathRecord fold in Folds)
            fold.Truncate(_length);
    }

    public LinearModel FoldModel(int fold, int index) => _design!.Collapse(Folds[fold].Points[index], Folds[fold]);

    /// <summary>A fold's scores at one point, on some padded rows, from the same columns as its error.</summary>
    public double[] FoldScores(int fold, int index, RowRange rows)
    {
        PathPoint point = Folds[fold].Points[index];
        using var scratch = new RowScratch(response.Weights.Length);
        RowVector sums = scratch.Rent();
        _design!.Columns.Combine(point.Columns, point.Values, rows, sums);
        double[] scores = new double[rows.Length];
        VectorKernels.Widen(sums.Span[rows.Start..rows.End], scores);
        VectorKernels.Affine(scores, Folds[fold].Scale, Folds[fold].Centre, scores);
        Response.AddOffsets(response.FoldOffsets?.Invoke(fold) ?? response.Offsets, rows, scores);
        return scores;
    }

    /// <summary>Frees the columns. Another stretch would run stage 1 again.</summary>
    public void Dispose()
    {
        DisposeFits(_ => true);
        _input?.Dispose();
        _design?.Dispose();
        (_input, _design) = (null, null);
    }

    private void DisposeFits(Func<PathFit, bool> isUsedUp)
    {
        for (int index = 0; index < _fits.Length; index++)
        {
            if (_fits[index] is not { } fit || !isUsedUp(fit))
                continue;
            fit.Dispose();
            _fits[index] = null;
        }
    }

    private SolverInput Open(Workers workers)
    {
        _design ??= problem.BuildDesign(response, mayOverwrite: false, workers);
        _input ??= new SolverInput(problem, _design, response, workers);
        return _input;
    }

    private PathFit FullDataFit(SolverInput input, Workers workers)
    {
        _fits[0] ??= CreateFit(input.FullDataProblem(), Record, IsTheModel ? ModelTolerance : 1, workers);
        return _fits[0]!;
    }

    private PathFit PlanFoldFit(SolverInput input, int fold, double[] lambdas, Workers workers)
    {
        PathRecord record = Folds[fold];
        FoldScorer scorer = input.Response.Scorer(fold, problem.Metric);
        record.HeldOut ??= FoldErrors.For(scorer);
        double[]? offsets = input.Response.FoldOffsets?.Invoke(fold) ?? input.Response.Offsets;
        double[] scores = new double[scorer.Rows.Length];
        PathFit fit = _fits[1 + fold]
            ?? CreateFit(input.FoldProblem(fold, offsets), record, toleranceShare: 1, workers);
        Plan(fit, record, lambdas, point =>
        {
            if (record.HeldOut is null)
                return;
            fit.Predict(point, scorer.Rows, scores);
            Response.AddOffsets(offsets, scorer.Rows, scores);
            record.HeldOut.Errors.Add(scorer.Error(scores));
        });
        return fit;
    }

    private PathFit CreateFit(PathProblem path, PathRecord record, double toleranceShare, Workers workers)
    {
        UniLassoOptions options = problem.Context.Options;
        double tolerance = toleranceShare * options.ConvergenceTolerance;
        int fits = problem.AllRows.Folds.PathCount;
        SolverLimits limits = problem.Context.Request.Limits.For(path.Columns.AllRows.Length, fits);
        var settings = new SolverSettings(tolerance, options.MaximumNumberOfIterations, limits);
        return new PathFit(path, settings, workers, start: record.Points.LastOrDefault());
    }

    private void Plan(PathFit fit, PathRecord record, double[] lambdas, Action<PathPoint> onPoint) =>
        fit.Plan(lambdas[record.Points.Count..], (_, point) =>
        {
            record.Add(point, fit);
            onPoint(point);
            OnPoints?.Invoke(1);
            return record.Points.Count < _length;
        });
}
