using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Cross-validation in which each fold redoes stage 1, so that no held-out label reaches its model.</summary>
internal sealed class BothStages : CollapsedValidation
{
    private readonly LabelProblem _problem;
    private readonly SlotMap _kept;
    private readonly Action<int> _onPoints;
    private readonly StageTwo?[] _folds;

    public BothStages(LabelProblem problem, Action<int> onPoints)
        : base(problem.Features, problem.AllRows)
    {
        (_problem, _kept) = problem.WithoutLeftOut();
        (_onPoints, _folds) = (onPoints, new StageTwo?[problem.AllRows.Folds.Count]);
    }

    /// <summary>Whether the folds keep their columns for another stretch.</summary>
    public bool KeepsDesigns { get; init; }

    public override IEnumerable<FoldErrors?> Errors => Records.Select(record => record.HeldOut);

    public override IEnumerable<PathRecord> Records => _folds.Select(fold => fold!.Record);

    public override void CatchUp(double[] foldLambdas) => _problem.ForEachRefit(_folds.Length, (fold, workers) =>
    {
        Response all = _problem.AllRows;
        StageTwo path = _folds[fold] ?? new StageTwo(_problem, all.Without(fold)) { OnPoints = _onPoints };
        _folds[fold] = path;
        path.Advance(foldLambdas, foldLambdas, workers);
        if (!KeepsDesigns)
            path.Dispose();

        FoldScorer scorer = all.Scorer(fold, _problem.Metric);
        path.Record.HeldOut ??= FoldErrors.For(scorer);
        double[] scores = new double[scorer.Rows.Length];
        while (path.Record.HeldOut is { Errors: var errors } && errors.Count < path.Models.Count)
        {
            workers.ThrowIfCanceled();
            all.Score(_problem.Features, path.Models[errors.Count], scorer.Rows, scores);
            errors.Add(scorer.Error(scores));
        }
    });

    public override LinearModel Model(int fold, int index) => _kept.BySlot(_folds[fold]!.Models[index]);

    public override void Dispose()
    {
        Array.ForEach(_folds, fold => fold?.Dispose());
        base.Dispose();
    }
}
