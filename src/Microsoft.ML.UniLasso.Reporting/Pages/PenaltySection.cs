using static Microsoft.ML.UniLasso.Reporting.Display;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>The part of a model's page that shows how λ was chosen.</summary>
internal static class PenaltySection
{
    public static void Write(HtmlPage page, UniLassoReport report, string heading, ReportOptions options)
    {
        UniLassoPathPoint chosen = report.Path[report.SelectedIndex];
        page.Heading(heading, "The penalty");
        page.Paragraph("The larger the penalty λ, the fewer features a model keeps. The path is the series of models "
            + "that were tried, from the largest λ down.");
        page.Facts(
            new Fact(chosen.IsPolish ? "Penalty λ of the polish" : "Penalty λ", Number(report.Lambda, 3), Rule(report)),
            new Fact(Metric(report), Number(chosen.CrossValidationError, 3), ErrorSource(report, chosen)),
            new Fact("Deviance explained", Percent(chosen.DevianceExplained), "on the training rows"));
        if (!CoefficientPathsPlot.CanDraw(report))
            return;

        if (CrossValidationPlot.CanDraw(report))
        {
            string bars = report.NumberOfFolds > 1 ? ", with one standard error either side" : "";
            page.Paragraph($"The held-out error of each model on the path{bars}.{Caveat(report)}");
            page.Figure(CrossValidationPlot.Draw(report, options));
        }
        else
        {
            page.Paragraph("The model was fitted without cross-validation.");
        }

        bool isCut = CoefficientPathsPlot.CountPoints(report) < report.Path.Count;
        page.Heading(heading, "Coefficient paths");
        page.Paragraph("Features enter as the penalty falls. The dashed line is the chosen model, whose largest "
            + "effects are named." + (isCut ? " The end of the path, where they grow much larger, is left off." : ""));
        page.Figure(CoefficientPathsPlot.Draw(report, options));
    }

    private static string ErrorSource(UniLassoReport report, UniLassoPathPoint point) =>
        !double.IsFinite(point.CrossValidationError) ? "not cross-validated"
        : report.NumberOfFolds == 1 ? "on the validation set"
        : $"± {Number(point.CrossValidationStandardError, 2)} over {Count(report.NumberOfFolds)} folds";

    private static string Rule(UniLassoReport report)
    {
        bool hasErrors = CrossValidationPlot.CanDraw(report);
        return !CoefficientPathsPlot.CanDraw(report) ? "no feature enters at any λ"
            : report.Lambda == 0 ? "no penalty"
            : hasErrors && report.SelectedIndex == report.MinimumErrorIndex ? "least error"
            : hasErrors && report.SelectedIndex == report.OneStandardErrorIndex ? "within one standard error"
            : $"point {Count(report.SelectedIndex + 1)} of {Count(report.Path.Count)} on the path";
    }

    private static string Caveat(UniLassoReport report)
    {
        if (report is not { CrossValidation: CrossValidationScheme.SecondStage, Method: not UniLassoMethod.Lasso })
            return "";
        if (report.Unpolished is not null)
            return " The polish starts from a model that saw all rows, so new data may show a larger error.";
        return report.FeatureNames.Count - report.LeftOutFeatures.Count > report.RowCount
            ? " The univariate fits saw all rows, so with more features than rows new data may show a larger error."
            : "";
    }
}
