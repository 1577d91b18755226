using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Cross-validation in which each fold redoes stage 1, and its held-out rows are scored as new rows would be.</summary>
internal static class BothStages
{
    /// <summary>The path with its errors, and each fold's own models along it.</summary>
    public static (FittedPath Path, LinearModel[][] FoldModels) CrossValidate(LabelProblem problem, FittedPath path, Action<int> onFolds)
    {
        Response response = problem.Response;
        var errors = new FoldErrors?[response.Folds.Count];
        var paths = new FittedPath[response.Folds.Count];
        problem.ForEachRefit(response.Folds.Count, (fold, workers) =>
        {
            paths[fold] = problem.Refit(response.TrainingWeights(fold), path.FoldLambdas, workers);
            FoldScorer scorer = response.Scorer(fold, problem.Metric);
            double[] scores = new double[scorer.Rows.Length];
            errors[fold] = scorer.Weight == 0 ? null : new FoldErrors(scorer.Weight, Array.ConvertAll(paths[fold].Models, model =>
            {
                workers.ThrowIfCanceled();
                problem.Features.Score(model, scorer.Rows, scores);
                return scorer.Error(scores);
            }));
            onFolds(1);
        });

        FittedPath validated = path with
        {
            Errors = new ErrorCurve(errors, path.Lambdas.Length),
            Unconverged = [.. paths.Append(path).SelectMany(each => each.Unconverged).Distinct().Order()],
        };
        return (validated, Array.ConvertAll(paths, each => each.Models));
    }
}
