namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>
/// Draws reports and leaderboards. Each method returns an <c>svg</c> element, to save as a file or to put inside HTML.
/// </summary>
public static class PlotExtensions
{
    /// <summary>
    /// A regression model's mean label against its mean prediction, in bins, with the labels' spread.
    /// </summary>
    /// <exception cref="InvalidOperationException">It is not a regression or Poisson model.</exception>
    public static string ToPredictedAgainstActualSvg(this UniLassoAccuracy accuracy, ReportOptions? options = null)
    {
        Require(accuracy, "regression", UniLassoFamily.Gaussian, UniLassoFamily.Poisson);
        return AccuracyPlots.Calibration(accuracy, ReportOptions.Check(options));
    }

    /// <summary>A binary model's true positive rate against its false positive rate.</summary>
    /// <exception cref="InvalidOperationException">
    /// It is neither a binary model nor one class against the rest.
    /// </exception>
    public static string ToRocCurveSvg(this UniLassoAccuracy accuracy, ReportOptions? options = null)
    {
        Require(accuracy, "binary", UniLassoFamily.Binomial);
        return AccuracyPlots.Roc(accuracy, ReportOptions.Check(options));
    }

    /// <summary>The share of rows that are true against a binary model's probability, in bins.</summary>
    /// <exception cref="InvalidOperationException">
    /// It is neither a binary model nor one class against the rest.
    /// </exception>
    public static string ToCalibrationSvg(this UniLassoAccuracy accuracy, ReportOptions? options = null)
    {
        Require(accuracy, "binary", UniLassoFamily.Binomial);
        return AccuracyPlots.Calibration(accuracy, ReportOptions.Check(options));
    }

    /// <summary>The Kaplan-Meier curves of the rows with low, medium and high scores.</summary>
    /// <exception cref="InvalidOperationException">It is not a survival model.</exception>
    public static string ToRiskGroupsSvg(this UniLassoAccuracy accuracy, ReportOptions? options = null)
    {
        Require(accuracy, "survival", UniLassoFamily.Cox);
        return AccuracyPlots.RiskGroups(accuracy, ReportOptions.Check(options));
    }

    /// <summary>
    /// The cross-validation error along the path, with standard errors, the least error and the one-standard-error
    /// choice.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model was fitted without cross-validation.</exception>
    public static string ToCrossValidationSvg(this UniLassoReport report, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(report);
        return CrossValidationPlot.CanDraw(report)
            ? CrossValidationPlot.Draw(report, ReportOptions.Check(options))
            : throw new InvalidOperationException(
                "This model has no cross-validation errors. Fit it with a CrossValidation other than None.");
    }

    /// <summary>Each coefficient along the path. The chosen model's largest are named.</summary>
    public static string ToCoefficientPathsSvg(this UniLassoReport report, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(report);
        return CoefficientPathsPlot.Draw(report, ReportOptions.Check(options));
    }

    /// <summary>
    /// The chosen coefficients beside their univariate slopes, with bootstrap intervals if there are any.
    /// </summary>
    public static string ToCoefficientsSvg(this UniLassoReport report, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(report);
        return CoefficientsPlot.Draw(report, ReportOptions.Check(options));
    }

    /// <summary>A survival curve for each of <see cref="ReportOptions.SurvivalScores"/>.</summary>
    /// <exception cref="InvalidOperationException">It is not a survival model.</exception>
    public static string ToSurvivalCurvesSvg(this UniLassoReport report, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(report);
        return report.Family == UniLassoFamily.Cox
            ? SurvivalCurvesPlot.Draw(report, ReportOptions.Check(options))
            : throw new InvalidOperationException(
                $"Only a survival model has survival curves, and this one is {report.Family}.");
    }

    /// <summary>
    /// Each candidate's primary metric against the number of features it uses. One with no such number is left out.
    /// </summary>
    public static string ToErrorAgainstFeaturesSvg(this Leaderboard leaderboard, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(leaderboard);
        return LeaderboardPlot.Draw(leaderboard, ReportOptions.Check(options));
    }

    private static void Require(UniLassoAccuracy accuracy, string task, params UniLassoFamily[] families)
    {
        ArgumentNullException.ThrowIfNull(accuracy);
        if (!families.Contains(accuracy.Family))
            throw new InvalidOperationException($"This plot is of a {task} model, and this one is {accuracy.Family}.");
        if (accuracy.Classes.Count > 0)
            throw new InvalidOperationException("A multiclass model has this plot for each of its Classes.");
    }
}
