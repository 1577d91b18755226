using static Microsoft.ML.UniLasso.Reporting.Display;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>The page of a fitted model: one report, or one for each class.</summary>
internal static class ModelPage
{
    public static string Write(IReadOnlyList<UniLassoReport> reports, ReportOptions options)
    {
        var first = reports[0];
        string kind = $"{Method(first)} {(reports.Count > 1 ? "multiclass classification" : Task(first))}";
        var page = new HtmlPage(options.Title ?? kind);
        page.Paragraph($"{(options.Title is null ? "Fitted" : kind + ", fitted")} on {Count(first.RowCount)} rows and {Count(first.UnivariateSlopes.Count)} features.");

        if (reports.Count == 1)
        {
            WriteReport(page, first, "h2", first.Warnings, options);
            return page.ToString();
        }

        string[] shared = [.. first.Warnings.Where(warning => reports.All(report => report.Warnings.Contains(warning)))];
        page.Warnings(shared);
        int used = reports.SelectMany(report => report.Coefficients).DistinctBy(coefficient => coefficient.Index).Count();
        page.Paragraph($"Each class has its own model against the rest, and the highest probability wins. Together they use {Count(used)} of the features.");
        string Name(int k) => reports[k].ClassName ?? Count(k + 1);
        page.Table(
            ["Class", "Features", "Sign flips", "λ", Metric(first)],
            reports.Select((report, k) => new TableRow(
                [Name(k), Count(report.Coefficients.Count), Count(report.SignFlips.Count), Number(report.Lambda, 3),
                    Number(report.Path[report.SelectedIndex].CrossValidationError, 3)],
                Target: $"class-{k}")));
        for (int k = 0; k < reports.Count; k++)
        {
            page.Heading("h2", $"Class {Name(k)}", $"class-{k}");
            WriteReport(page, reports[k], "h3", [.. reports[k].Warnings.Except(shared)], options);
        }
        return page.ToString();
    }

    private static void WriteReport(HtmlPage page, UniLassoReport report, string heading, IReadOnlyCollection<string> warnings, ReportOptions options)
    {
        var chosen = report.Path[report.SelectedIndex];
        page.Facts(
            new Fact("Features selected", Count(report.Coefficients.Count),
                $"of {Count(report.UnivariateSlopes.Count)}; sign flips: {Count(report.SignFlips.Count)}"),
            double.IsFinite(chosen.CrossValidationError)
                ? new Fact(Metric(report), Number(chosen.CrossValidationError, 3),
                    $"± {Number(chosen.CrossValidationStandardError, 2)} over {Count(report.NumberOfFolds)} folds")
                : new Fact(Metric(report), "-", "not cross-validated"),
            new Fact("Deviance explained", Percent(chosen.DevianceExplained), "on the training rows"),
            new Fact(chosen.IsPolish ? "Penalty λ of the polish" : "Penalty λ", Number(report.Lambda, 3), Rule(report)));
        page.Warnings(warnings);

        page.Heading(heading, "Selected features");
        WriteFeatures(page, report, options);

        if (report.Family == UniLassoFamily.Cox)
        {
            page.Heading(heading, "Survival curves");
            page.Paragraph("A row with the average of every feature has the score 0. The hazard of any other is exp(score) times as large.");
            page.Figure(SurvivalCurvesPlot.Draw(report, options));
        }

        if (CoefficientPathsPlot.CanDraw(report))
            WritePath(page, report, heading, options);
    }

    private static void WritePath(HtmlPage page, UniLassoReport report, string heading, ReportOptions options)
    {
        page.Heading(heading, "Cross-validation");
        if (CrossValidationPlot.CanDraw(report))
        {
            page.Paragraph("The held-out error of each model on the path, with one standard error either side." + Caveat(report));
            page.Figure(CrossValidationPlot.Draw(report, options));
        }
        else
        {
            page.Paragraph("The model was fitted without cross-validation.");
        }

        page.Heading(heading, "Coefficient paths");
        page.Paragraph("Features enter as the penalty falls. The dashed line is the chosen model, whose largest effects are named."
            + (CoefficientPathsPlot.CountPoints(report) < report.Path.Count ? " The end of the path, where effects grow much larger, is left off." : ""));
        page.Figure(CoefficientPathsPlot.Draw(report, options));
    }

    private static void WriteFeatures(HtmlPage page, UniLassoReport report, ReportOptions options)
    {
        if (report.Coefficients.Count == 0)
        {
            page.Paragraph($"No feature was selected: every row gets the score {Number(report.Intercept)}.");
            return;
        }

        page.Paragraph("A bar is a feature's effect on the score with the others held fixed. A circle is its effect when it is the only feature.");
        page.Figure(CoefficientsPlot.Draw(report, options));

        List<(string Heading, Func<UniLassoCoefficient, string> Cell)> columns = [("Feature", c => c.Name), ("Coefficient", c => Number(c.Value))];
        if (IntervalLevel(report) is { } level)
        {
            var intervals = report.Intervals.ToDictionary(interval => interval.Index);
            columns.Add(($"{Percent(level)} interval",
                c => intervals.GetValueOrDefault(c.Index) is { } i ? $"{Number(i.Lower, 3)} to {Number(i.Upper, 3)}" : "0 to 0"));
            columns.Add(("Resamples that select it", c => Percent(intervals.GetValueOrDefault(c.Index)?.SelectionFrequency ?? 0)));
        }
        if (Ratio(report.Family) is { } ratio)
            columns.Add((ratio, c => Number(Math.Exp(c.Value), 5)));
        columns.Add(("Univariate slope", c => Number(c.UnivariateSlope)));
        columns.Add(("Effect per standard deviation", c => Number(report.Effect(c), 3)));
        if (report.SignFlips.Count > 0)
            columns.Add(("Sign", c => c.IsSignFlipped ? "flipped" : ""));

        page.Paragraph($"The score is {Number(report.Intercept, 6)} plus each coefficient times its feature, in the feature's own units.");
        page.Table(
            [.. columns.Select(column => column.Heading)],
            report.LargestFirst().Select(c => new TableRow([.. columns.Select(column => column.Cell(c))], c.IsSignFlipped ? "flipped" : null)));
    }

    private static string Method(UniLassoReport report) => report.Method switch
    {
        UniLassoMethod.UniReg => "uniReg",
        UniLassoMethod.Lasso => "Lasso",
        _ => report.Unpolished is null ? "uniLasso" : "Polished uniLasso",
    };

    private static string Task(UniLassoReport report) => report.Family switch
    {
        UniLassoFamily.Binomial => report.ClassName is { } name ? $"for class {name} against the rest" : "binary classification",
        UniLassoFamily.Poisson => "Poisson regression",
        UniLassoFamily.Cox => "survival model",
        _ => "regression",
    };

    private static string? Ratio(UniLassoFamily family) => family switch
    {
        UniLassoFamily.Binomial => "Odds ratio",
        UniLassoFamily.Poisson => "Rate ratio",
        UniLassoFamily.Cox => "Hazard ratio",
        _ => null,
    };

    private static string Rule(UniLassoReport report) =>
        !CoefficientPathsPlot.CanDraw(report) ? "no feature enters at any λ"
        : report.Lambda == 0 ? "no penalty"
        : CrossValidationPlot.CanDraw(report) && report.SelectedIndex == report.MinimumErrorIndex ? "least error"
        : CrossValidationPlot.CanDraw(report) && report.SelectedIndex == report.OneStandardErrorIndex ? "within one standard error"
        : $"point {Count(report.SelectedIndex + 1)} of {Count(report.Path.Count)} on the path";

    private static string Caveat(UniLassoReport report) =>
        report.Unpolished is not null ? " The polish starts from a model that saw all rows, so new data may show a larger error than its part of the curve."
        : report is { CrossValidation: CrossValidationScheme.SecondStage, Method: not UniLassoMethod.Lasso } && report.UnivariateSlopes.Count > report.RowCount
            ? " The univariate fits saw all rows, so with more features than rows new data may show a larger error."
        : "";
}
