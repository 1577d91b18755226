using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// A design and its rows as the solver gets them: a <see cref="PathProblem"/> for all rows and for each fold.
/// </summary>
internal sealed class SolverInput : IDisposable
{
    private readonly Design _design;
    private readonly ColumnNorms _norms;
    private readonly int[] _penalised = [];
    private readonly ColumnMoments[]? _foldMoments;

    public SolverInput(LabelProblem problem, Design design, Response response, Workers workers)
    {
        _design = design;
        (Columns, Response) = MomentRows.TryReduce(problem, design, response, workers) ?? (design.Columns, response);
        _norms = new ColumnNorms(Columns, Response.Weights, workers);
        if (!design.Settings.IsLasso || Response.Folds.Count == 0)
            return;

        // The lasso standardises within each fold, so it needs the columns' deviations there.
        using var scratch = new RowScratch(Columns.AllRows.Length);
        var weights = new RowVector[Response.Folds.Count];
        for (int fold = 0; fold < weights.Length; fold++)
            weights[fold] = scratch.RentCopy(Response.TrainingWeights(fold));
        _penalised = design.Penalty.PenalisedColumns();
        _foldMoments = Columns.Moments(_penalised, weights, workers);
    }

    /// <summary>The design's own, or fewer rows with the same moments.</summary>
    public ColumnStore Columns { get; }

    /// <summary>The response in the rows of <see cref="Columns"/>.</summary>
    public Response Response { get; }

    public PathProblem FullDataProblem() => Problem(Response, Response.Offsets, _design.Penalty);

    public PathProblem FoldProblem(int fold, double[]? offsets) => Problem(
        Response.Without(fold),
        offsets,
        _foldMoments is null ? _design.Penalty : _design.Penalty.Standardised(_penalised, _foldMoments[fold]));

    public void Dispose()
    {
        if (Columns != _design.Columns)
            Columns.Dispose();
    }

    private PathProblem Problem(Response rows, double[]? offsets, Penalty penalty)
    {
        Loss loss = rows.Family.CreateLoss(rows.Weights, offsets);
        return new PathProblem(Columns, _norms, loss, _design.PenaltyFor(loss, penalty));
    }
}
