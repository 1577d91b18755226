using Microsoft.ML.UniLasso.Model;
using static Microsoft.ML.UniLasso.Reporting.Display;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>The part of a model's page that shows its coefficients.</summary>
internal static class FeatureSection
{
    public static void Write(HtmlPage page, UniLassoReport report, string heading, ReportOptions options)
    {
        UniLassoCoefficient[] selected = report.LargestFirst(CoefficientRole.Selected);
        string score = $"The score, {ScoreMeaning(report.Family)}, is {Number(report.Intercept, 6)} plus each "
            + "coefficient times its feature, in the feature's own units.";
        page.Heading(heading, "Selected features");
        if (report.Coefficients.Count == 0)
        {
            page.Paragraph($"No feature was selected: every row gets the score {Number(report.Intercept)}.");
        }
        else if (selected.Length == 0)
        {
            page.Paragraph($"No feature was selected. {score}");
        }
        else
        {
            page.Paragraph("A bar is a feature's effect on the score with the others held fixed. A circle is its "
                + $"effect {Alone(report)}. Both are for a rise of one standard deviation, a typical difference "
                + "between rows, so features can be compared.");
            page.Figure(CoefficientsPlot.Draw(report, options));
            page.Paragraph(score + RatioMeaning(report.Family));
            WriteTable(page, report, selected, "Feature", "Univariate slope");
        }

        if (report.LargestFirst(CoefficientRole.Covariate) is [_, ..] covariates)
        {
            page.Heading(heading, "Covariates");
            page.Paragraph("These are in the model whatever their effect, without a penalty and with any sign.");
            WriteTable(page, report, covariates, "Covariate", "Without the selected features");
        }

        if (report.OffsetFeature is { } offset)
        {
            page.Heading(heading, "Offset");
            page.Paragraph($"{report.FeatureNames[offset]} is added to the score with the coefficient 1. The model "
                + "with no features has it too.");
        }
    }

    private static string Alone(UniLassoReport report)
    {
        bool isOneStep =
            report.Family != UniLassoFamily.Gaussian && report.CandidateCount() < report.FeatureNames.Count;
        string alone = report.Covariates.Count == 0 ? "on its own" : "beside the covariates alone";
        return isOneStep ? $"{alone}, approximately" : alone;
    }

    private static void WriteTable(
        HtmlPage page, UniLassoReport report, UniLassoCoefficient[] coefficients, string name, string slopeName)
    {
        List<(string Heading, Func<UniLassoCoefficient, string> Cell)> columns =
            [(name, c => c.Name), ("Coefficient", c => Number(c.Value))];
        if (report.IntervalLevel() is { } level)
        {
            ILookup<int, UniLassoInterval> intervals = report.Intervals.ToLookup(interval => interval.Index);
            UniLassoInterval? Of(UniLassoCoefficient c) => intervals[c.Index].FirstOrDefault();
            columns.Add((
                $"{Percent(level)} interval",
                c => $"{Number(Of(c)?.Lower ?? 0, 3)} to {Number(Of(c)?.Upper ?? 0, 3)}"));
            columns.Add(("Resamples that select it", c => Percent(Of(c)?.SelectionFrequency ?? 0)));
        }

        if (Ratio(report.Family) is { } ratio)
            columns.Add((ratio, c => Number(Math.Exp(c.Value), 5)));
        columns.Add((slopeName, c => Number(c.UnivariateSlope)));
        columns.Add(("Effect per standard deviation", c => Number(report.Effect(c), 3)));
        if (Array.Exists(coefficients, c => c.IsSignFlipped))
            columns.Add(("Sign", c => c.IsSignFlipped ? "flipped" : ""));

        TableRow Row(UniLassoCoefficient c) =>
            new([.. columns.Select(column => column.Cell(c))]) { Style = c.IsSignFlipped ? "flipped" : null };
        page.Table([.. columns.Select(column => column.Heading)], coefficients.Select(Row));
    }

    private static string ScoreMeaning(UniLassoFamily family) => family switch
    {
        UniLassoFamily.Binomial => "the logarithm of the odds of true",
        UniLassoFamily.Poisson => "here the logarithm of the expected count",
        UniLassoFamily.Cox => "the logarithm of the relative risk",
        _ => "the predicted label",
    };

    private static string RatioMeaning(UniLassoFamily family) => Ratio(family) is { } ratio
        ? $" The {ratio.ToLowerInvariant()} is the factor for a rise of one whole unit, and 1 means no effect. So it "
            + "is extreme for a feature whose values are tiny, and near 1 for one whose values are large."
        : "";

    private static string? Ratio(UniLassoFamily family) => family switch
    {
        UniLassoFamily.Binomial => "Odds ratio",
        UniLassoFamily.Poisson => "Rate ratio",
        UniLassoFamily.Cox => "Hazard ratio",
        _ => null,
    };
}
