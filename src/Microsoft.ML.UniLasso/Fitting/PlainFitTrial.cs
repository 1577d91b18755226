using Microsoft.ML.UniLasso.Numerics.Kernels;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// A leave-one-out fit differs from the plain one by the row's leverage times its residual in the one-feature model.
/// That is usually far below the noise in the label. It is not where the label is almost an exact function of the
/// features, nor where a few large counts have most of the leverage, and stage 2 then fits that difference. A default
/// fit on such data also tries the plain fits, which keep the signs too.
/// </summary>
internal static class PlainFitTrial
{
    // The plain fits replace the paper's only if they leave at most this share of the held-out error.
    private const double ErrorShare = 0.75;

    // A row has real leverage in a Poisson fit from this share of all counts on.
    private const double LargeCountShare = 0.02;

    // The difference shrinks as the rows grow, so larger features are not kept for it.
    private const long MostBytes = 1 << 24;

    /// <summary>What is known before the fit. The features must then outlive it.</summary>
    public static bool IsPossible(LabelProblem problem)
    {
        UniLassoOptions options = problem.Context.Options;
        bool isDefaultFit = options is { CrossValidation: CrossValidationScheme.Automatic, UnivariateIterations: null }
            && GridPlan.For(options.Lambdas, problem).IsDefault;
        if (!isDefaultFit || !problem.Settings.LeaveOneOut || problem.AllRows.Folds.Count == 0)
            return false;
        return problem.Context.Request.Family switch
        {
            UniLassoFamily.Gaussian => problem.Features.Bytes <= MostBytes,
            UniLassoFamily.Poisson => problem.Features.Bytes <= MostBytes || HasLargeCount(problem),
            _ => false,
        };
    }

    /// <summary>Whether the paper's fit shows either sign.</summary>
    public static bool IsWanted(LabelProblem problem, FittedPath path)
    {
        double loss = path.Losses[path.SelectedIndex];
        double rows = problem.Response.RowCount, noticeable = Math.Max(0.01, Math.Pow(5 / rows, 2));
        bool isNearlyExact = loss < noticeable * path.NullLoss && path.Selected.Indices.Length < rows / 2;

        // A Poisson model that fits has a mean deviance near 1, and so a loss near a half.
        bool isPoisson = problem.Context.Request.Family == UniLassoFamily.Poisson;
        return isNearlyExact || (isPoisson && loss > 0.75 && HasLargeCount(problem));
    }

    /// <summary>The warning that says why the plain fits win; null if they do not.</summary>
    public static UniLassoWarning? Judge(LabelProblem problem, FittedPath paper, FittedPath plain)
    {
        double before = paper.Errors!.Means[paper.SelectedIndex], after = plain.Errors!.Means[plain.SelectedIndex];

        // The same noise can hide how badly the collapsed model fits even its own rows.
        if (problem.Metric == CrossValidationMetric.Deviance)
        {
            double[] scores = problem.Response.Score(problem.Features, paper.Selected);
            before = Math.Max(before, 2 * problem.Response.LossAt(scores));
        }

        if (!(after <= ErrorShare * before))
            return null;

        bool hasLargeCount = problem.Context.Request.Family == UniLassoFamily.Poisson && HasLargeCount(problem);
        string cause = hasLargeCount ? "where a few rows hold much of the total count" : "for so exact a fit";
        var warning = new UniLassoWarning(
            UniLassoWarningKind.LeaveOneOutTooNoisy,
            $"Leave-one-out fits are too noisy {cause}, so the model combines the features' plain fits instead. "
            + Invariant($"That lowers the error from {before:G3} to {after:G3}, and keeps every sign."));
        return warning.With(("error", after), ("errorWithLeaveOneOut", before));
    }

    private static bool HasLargeCount(LabelProblem problem)
    {
        (double[] counts, double[] weights) = (problem.Data.Labels, problem.Response.Weights);
        double unit = problem.Response.UnitWeight ?? 1;
        double largest = counts.Zip(weights, (count, weight) => count * Math.Min(weight, unit)).Max();
        return largest >= LargeCountShare * VectorKernels.Dot(counts, weights);
    }
}
