using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Cross-validation in which each fold redoes stage 1, so that no held-out label reaches its model.</summary>
internal sealed class BothStages(LabelProblem problem, Action<int> onPoints)
    : CollapsedValidation(problem.Features, problem.AllRows)
{
    private readonly StageTwo?[] _folds = new StageTwo?[problem.AllRows.Folds.Count];

    /// <summary>Whether the folds keep their columns for another stretch.</summary>
    public bool KeepsDesigns { get; init; }

    public override IEnumerable<FoldErrors?> Errors => Records.Select(record => record.HeldOut);

    public override IEnumerable<PathRecord> Records => _folds.Select(fold => fold!.Record);

    public override void CatchUp(double[] foldLambdas) => problem.ForEachRefit(_folds.Length, (fold, workers) =>
    {
        StageTwo path = _folds[fold] ?? new StageTwo(problem, problem.AllRows.Without(fold)) { OnPoints = onPoints };
        _folds[fold] = path;
        path.Advance(foldLambdas, foldLambdas, workers);
        if (!KeepsDesigns)
            path.Dispose();

        FoldScorer scorer = problem.AllRows.Scorer(fold, problem.Metric);
        path.Record.HeldOut ??= FoldErrors.For(scorer);
        double[] scores = new double[scorer.Rows.Length];
        while (path.Record.HeldOut is { Errors: var errors } && errors.Count < path.Models.Count)
        {
            workers.ThrowIfCanceled();
            problem.AllRows.Score(problem.Features, path.Models[errors.Count], scorer.Rows, scores);
            errors.Add(scorer.Error(scores));
        }
    });

    public override LinearModel Model(int fold, int index) => _folds[fold]!.Models[index];

    public override void Dispose()
    {
        Array.ForEach(_folds, fold => fold?.Dispose());
        base.Dispose();
    }
}
