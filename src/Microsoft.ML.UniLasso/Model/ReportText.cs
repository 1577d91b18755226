using static System.FormattableString;
using static Microsoft.ML.UniLasso.Model.TextTable;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>A report as plain text. It is ASCII but for names and warnings, so that every console shows it.</summary>
internal static class ReportText
{
    private const int MostListed = 30;

    public static string Format(UniLassoReport report)
    {
        List<string> lines = [Title(report)];
        if (report.SurvivalDesign() is { } design)
            lines.Add(Printable(design));
        lines.AddRange([.. Accuracy(report), .. Penalty(report), "", .. Coefficients(report)]);
        if (report.WarningDetails.Count > 0)
            lines.AddRange(["", "Warnings:", .. report.Warnings.Select(warning => "- " + Printable(warning))]);
        return string.Join(Environment.NewLine, lines);
    }

    private static string Title(UniLassoReport report)
    {
        string method = report.Method switch
        {
            UniLassoMethod.UniReg => "uniReg",
            UniLassoMethod.Lasso => "Lasso",
            _ => "uniLasso",
        };
        string task = report.Family switch
        {
            UniLassoFamily.Binomial => "logistic",
            UniLassoFamily.Gaussian => "linear",
            _ => report.Family.ToString(),
        };
        string polished = report.Path[report.SelectedIndex].IsPolish ? ", polished" : "";
        string subject = report.ClassName is null ? "" : $", class '{Printable(report.ClassName)}' against the rest";
        int selected = report.Path[report.SelectedIndex].SelectedCount(), count = report.Covariates.Count;
        string covariates = count == 0 ? "" : Invariant($" beside {count:N0} covariate{(count == 1 ? "" : "s")}");
        string skipped = report.SkippedRowCount == 0 ? "" : Invariant($" ({report.SkippedRowCount:N0} skipped)");
        return $"{method} {task} regression{polished}{subject}: "
            + Invariant($"{selected:N0} of {report.CandidateCount():N0} features{covariates}, ")
            + Invariant($"{report.RowCount:N0} rows{skipped}");
    }

    private static List<string> Accuracy(UniLassoReport report)
    {
        if (report.Accuracy is null)
        {
            string note = Invariant($"The held-out accuracy was measured at path index {report.FittedIndex} alone.");
            return report.FittedAccuracy is null ? [] : [note];
        }

        List<string> lines = ["", .. AccuracyText.Lines(report.Accuracy), ""];
        if (report.MulticlassAccuracy?.Figures[0] is { } all)
            lines.Add(
                Invariant($"Accuracy over all classes {all.Model:0.0000} (no features: {all.Featureless:0.0000})"));
        return lines;
    }

    private static IEnumerable<string> Penalty(UniLassoReport report)
    {
        UniLassoPathPoint point = report.Path[report.SelectedIndex];
        if (report.PolishDecision is { } decision && report.SelectedIndex == report.FittedIndex)
            yield return $"AutoPolish: {decision}";
        yield return $"Lambda {Number(point.Lambda)} "
            + Invariant($"(path index {report.SelectedIndex} of 0-{report.Path.Count - 1}), ")
            + Invariant($"{100 * point.DevianceExplained:0.0}% of the deviance explained");
        if (double.IsNaN(point.CrossValidationError))
            yield break;
        string error = $"{MetricName(report)} {Number(point.CrossValidationError)}";
        string scheme = report.CrossValidation == CrossValidationScheme.BothStages ? ", both stages" : "";
        yield return report.NumberOfFolds == 1
            ? $"Validation {error}"
            : $"Cross-validated {error} +/- {Number(point.CrossValidationStandardError)} "
                + Invariant($"({report.NumberOfFolds} folds{scheme})");
    }

    private static string MetricName(UniLassoReport report) => report.Metric switch
    {
        CrossValidationMetric.AbsoluteError => "absolute error",
        CrossValidationMetric.Misclassification => "error rate",
        CrossValidationMetric.AreaUnderRocCurve => "1 - AUC",
        CrossValidationMetric.Concordance => "1 - concordance",
        _ => report.Family == UniLassoFamily.Gaussian ? "squared error" : "deviance",
    };

    /// <summary>The selected features, then the covariates and the offset under headings of their own.</summary>
    private static List<string> Coefficients(UniLassoReport report)
    {
        List<(string Heading, Func<UniLassoCoefficient, string> Cell)> columns = Columns(report);
        string[] Heading(string name) => [name, .. columns.Select(column => column.Heading)];
        IEnumerable<string[]> Rows(UniLassoCoefficient[] coefficients)
        {
            foreach (UniLassoCoefficient coefficient in coefficients.Take(MostListed))
                yield return [Printable(coefficient.Name), .. columns.Select(column => column.Cell(coefficient))];
            if (coefficients.Length > MostListed)
                yield return [Rest(coefficients[MostListed..])];
        }

        UniLassoCoefficient[] selected = report.LargestFirst(CoefficientRole.Selected);
        string intercept = report.Family == UniLassoFamily.Cox ? "(centring)" : "(intercept)";
        List<string[]> rows = [Heading("Feature"), [intercept, Number(report.Intercept)], .. Rows(selected)];
        if (selected.Length == 0)
            rows.Add(["No feature was selected."]);
        if (report.LargestFirst(CoefficientRole.Covariate) is [_, ..] covariates)
            rows.AddRange([[""], Heading("Covariate"), .. Rows(covariates)]);
        if (report.OffsetFeature is { } offset)
            rows.AddRange([[""], [$"Offset, with the coefficient 1: {Printable(report.FeatureNames[offset])}"]]);
        return [.. Lines(rows)];
    }

    private static string Rest(UniLassoCoefficient[] unlisted)
    {
        int flipped = unlisted.Count(coefficient => coefficient.IsSignFlipped);
        string flips = flipped == 0 ? "" : Invariant($", {flipped:N0} of them with flipped signs");
        return Invariant($"... and {unlisted.Length:N0} more with smaller effects{flips}");
    }

    private static List<(string, Func<UniLassoCoefficient, string>)> Columns(UniLassoReport report)
    {
        List<(string, Func<UniLassoCoefficient, string>)> columns =
        [
            ("Coefficient", c => Number(c.Value)),
            ("Effect per SD", c => Number(report.Effect(c))),
            ("Univariate slope", c => Number(c.UnivariateSlope)),
        ];
        if (report.Family == UniLassoFamily.Cox)
            columns.Add(("Hazard ratio", c => Number(c.HazardRatio, digits: 5)));
        if (report.IntervalLevel() is { } level)
        {
            ILookup<int, UniLassoInterval> intervals = report.Intervals.ToLookup(interval => interval.Index);
            string Interval(UniLassoCoefficient c) =>
                intervals[c.Index].FirstOrDefault() is { } i ? $"[{Number(i.Lower)}, {Number(i.Upper)}]" : "[0, 0]";
            columns.Add((Invariant($"{100 * level:0.###}% interval"), Interval));
        }

        columns.Add(("", c => c.IsSignFlipped ? "sign flipped" : ""));
        return columns;
    }
}
