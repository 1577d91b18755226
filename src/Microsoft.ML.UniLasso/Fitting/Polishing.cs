using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>The lasso with uniLasso's score as its offset, and the decision whether it pays.</summary>
internal static class Polishing
{
    // Free signs and more features are worth having for at least this share of the error.
    private const double LeastWorthwhileGain = 0.02;

    /// <param name="problem">The label and how uniLasso learned it.</param>
    /// <param name="start">uniLasso's path.</param>
    /// <param name="usesFoldModels">Whether each fold polishes its own model, rather than the one of all rows.</param>
    /// <param name="mayOverwrite">Whether the features are not needed afterwards.</param>
    /// <param name="heldOut">The rows to score.</param>
    public static FittedPath Fit(
        LabelProblem problem, FittedPath start, bool usesFoldModels, bool mayOverwrite, HeldOutRows heldOut)
    {
        UniLassoOptions options = problem.Context.Options;
        LabelProblem lasso = problem with { Settings = problem.Settings.ForPolish() };
        double[][] foldOffsets = usesFoldModels ? Array.ConvertAll(start.FoldModels, Scores) : [];
        Response response = problem.AllRows with
        {
            Offsets = Scores(start.Selected),
            FoldOffsets = usesFoldModels ? fold => foldOffsets[fold] : null,
        };

        var plan = GridPlan.For(options.PolishLambdas, lasso);
        bool isTrial = options.AutoPolish && start.Errors is not null && options.Selection != LambdaSelection.Smallest;
        plan = plan with
        {
            StopsEarly = plan.StopsEarly || (isTrial && options.EarlyStopping != false),
            MayGoDeeper = plan.MayGoDeeper && (usesFoldModels || response.Folds.IsValidationSet),
        };
        Design design = lasso.BuildDesign(problem.Response, mayOverwrite, problem.Context.Workers);
        using var search = new PathSearch(lasso, response, design, plan, redoesStageOne: false, UniLassoStage.Polish);
        return search.Run(heldOut);

        double[] Scores(LinearModel model) => problem.AllRows.Score(problem.Features, model);
    }

    /// <summary>Null where there are no held-out errors to decide by.</summary>
    public static PolishDecision? Decide(LabelProblem problem, FittedPath start, FittedPath polish)
    {
        if (start.Errors is not { } before || polish.Errors is not { } after)
            return null;
        (double gain, double noise) = before.Excess(start.SelectedIndex, after, polish.SelectedIndex);
        double error = before.Means[start.SelectedIndex];
        bool pays = after.Means[polish.SelectedIndex] < error && gain > PolishDecision.StandardErrorsNeeded * noise
            && gain > LeastWorthwhileGain * problem.SizeOf(error);
        return new PolishDecision(pays, error, after.Means[polish.SelectedIndex], noise);
    }
}
