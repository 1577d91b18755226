using Microsoft.ML.UniLasso.Model;
using static Microsoft.ML.UniLasso.Reporting.Display;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>The page of a fitted model: its accuracy, then its features, then the choice of its penalty.</summary>
internal static class ModelPage
{
    public static string Write(IReadOnlyList<UniLassoReport> reports, ReportOptions options)
    {
        UniLassoReport first = reports[0];
        bool isMulticlass = reports.Count > 1;
        string kind = $"{Method(reports)} {(isMulticlass ? "multiclass classification" : Task(first))}";
        UniLassoAccuracy? accuracy = isMulticlass ? OfAllClasses(reports) : first.Accuracy;
        string covariates = first.Covariates.Count == 0 ? "" : $", beside {Count(first.Covariates.Count, "covariate")}";
        var page = new HtmlPage(options.Title ?? kind);
        page.Paragraph($"{(options.Title is null ? "Fitted" : kind + ", fitted")} on {Count(first.RowCount, "row")} "
            + $"and {Count(first.CandidateCount(), "feature")}{covariates}. "
            + (first.SurvivalDesign() is { } design ? $"{design}. " : "")
            + (accuracy is null ? WhyNoAccuracy(first) : AccuracySection.Source(accuracy)));

        WriteFacts(page, reports, accuracy);
        page.Terms(Glossary.Of(reports, accuracy));
        page.Warnings(options.Warnings ?? ClassWarnings.Merge(reports));
        WriteDetails(page, reports, accuracy, options);
        if (isMulticlass)
            WriteClasses(page, reports, accuracy, options);
        else
            WriteModel(page, first, "h2", options);
        return page.Finish(options);
    }

    /// <summary>A caller may pass only some of the classes, or the reports of different models.</summary>
    private static UniLassoAccuracy? OfAllClasses(IReadOnlyList<UniLassoReport> reports) =>
        reports[0].MulticlassAccuracy is { } all && all.Classes.SequenceEqual(reports.Select(each => each.Accuracy))
            ? all
            : null;

    private static string WhyNoAccuracy(UniLassoReport report) => report.NumberOfFolds == 0
        ? "Without cross-validation, its accuracy on new rows is unknown."
        : "Held-out accuracy is kept only for the λ that the fit chose, and not by release 1.0.";

    private static void WriteFacts(HtmlPage page, IReadOnlyList<UniLassoReport> reports, UniLassoAccuracy? accuracy)
    {
        int Distinct(IEnumerable<UniLassoCoefficient> all) => all.DistinctBy(coefficient => coefficient.Index).Count();
        int flips = Distinct(reports.SelectMany(report => report.SignFlips));
        var size = new Fact(
            "Features selected",
            Count(Distinct(reports.SelectMany(report => report.LargestFirst(CoefficientRole.Selected)))),
            $"of {Count(reports[0].CandidateCount())}{(reports.Count > 1 ? ", in any class" : "")}",
            $"sign flips: {Count(flips)}");
        page.Facts([.. accuracy is null ? [] : AccuracySection.Facts(accuracy), size]);
    }

    private static void WriteDetails(
        HtmlPage page, IReadOnlyList<UniLassoReport> reports, UniLassoAccuracy? accuracy, ReportOptions options)
    {
        if (reports is [{ PolishDecision: { } decision }] && accuracy is not null)
            page.Paragraph($"{decision} The measure: {Metric(reports[0])}.");
        if (accuracy is not null)
            AccuracySection.WriteDetails(page, accuracy, options);
    }

    private static void WriteClasses(
        HtmlPage page, IReadOnlyList<UniLassoReport> reports, UniLassoAccuracy? accuracy, ReportOptions options)
    {
        string Name(int k) => reports[k].ClassName ?? Count(k + 1);
        TableRow Row(UniLassoReport report, int k) => new(
        [
            Name(k),
            .. accuracy is null ? [] : AccuracySection.ClassCells(accuracy, k),
            Count(report.Path[report.SelectedIndex].SelectedCount()),
            Count(report.SignFlips.Count),
            Number(report.Lambda, 3),
            Number(report.Path[report.SelectedIndex].CrossValidationError, 3),
        ])
        { Target = $"class-{k}" };

        string[] headings = accuracy is null ? [] : AccuracySection.ClassHeadings;
        page.Paragraph("Each class has its own model against the rest, and the highest probability wins.");
        page.Table(
            ["Class", .. headings, "Features", "Sign flips", "λ", Metric(reports[0])], reports.Select(Row), "matrix");
        for (int k = 0; k < reports.Count; k++)
        {
            page.Heading("h2", $"Class {Name(k)}", $"class-{k}");
            WriteFacts(page, [reports[k]], reports[k].Accuracy);
            WriteDetails(page, [reports[k]], reports[k].Accuracy, options);
            WriteModel(page, reports[k], "h3", options);
        }
    }

    private static void WriteModel(HtmlPage page, UniLassoReport report, string heading, ReportOptions options)
    {
        FeatureSection.Write(page, report, heading, options);
        if (report.Family == UniLassoFamily.Cox)
        {
            page.Heading(heading, "Survival curves");
            page.Paragraph("A row with the average of every feature has the score 0. The hazard of any other, its "
                + $"risk of the event at any moment, is exp(score) times as large.{DescribeStrata(report, options)}");
            page.Figure(SurvivalCurvesPlot.Draw(report, options));
        }

        PenaltySection.Write(page, report, heading, options);
    }

    private static string DescribeStrata(UniLassoReport report, ReportOptions options)
    {
        int drawn = SurvivalCurvesPlot.Strata(report, options).Length, all = report.Strata.Count;
        string cut = drawn < all ? $" The plot shows {Count(drawn)} of them." : "";
        return all == 0 ? "" : $" Each of the {Count(all)} strata has a baseline of its own.{cut}";
    }

    private static string Method(IReadOnlyList<UniLassoReport> reports) => reports[0].Method switch
    {
        UniLassoMethod.UniReg => "uniReg",
        UniLassoMethod.Lasso => "Lasso",
        _ => reports.Any(report => report.Unpolished is not null) ? "Polished uniLasso" : "uniLasso",
    };

    private static string Task(UniLassoReport report) => report.Family switch
    {
        UniLassoFamily.Binomial when report.ClassName is { } name => $"for class {name} against the rest",
        UniLassoFamily.Binomial => "binary classification",
        UniLassoFamily.Poisson => "Poisson regression",
        UniLassoFamily.Cox => "survival model",
        _ => "regression",
    };
}
