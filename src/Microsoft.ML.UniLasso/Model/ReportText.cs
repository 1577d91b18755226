using System.Globalization;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>A report as plain text. It is ASCII but for names, so that every console shows it.</summary>
internal static class ReportText
{
    public static string Format(UniLassoReport report)
    {
        List<string> lines = [.. Summary(report), "", .. Table(report)];
        if (report.Coefficients.Count == 0)
            lines.Add("No feature was selected.");
        if (report.Warnings.Count > 0)
            lines.AddRange(["", "Warnings:", .. report.Warnings.Select(warning => "- " + Printable(warning))]);
        return string.Join(Environment.NewLine, lines);
    }

    private static IEnumerable<string> Summary(UniLassoReport report)
    {
        UniLassoPathPoint point = report.Path[report.SelectedIndex];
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
        string subject = report.ClassName is null ? "" : $", class '{Printable(report.ClassName)}' against the rest";
        string skipped = report.SkippedRowCount == 0 ? "" : Invariant($" ({report.SkippedRowCount:N0} skipped)");
        yield return $"{method} {task} regression{(point.IsPolish ? ", polished" : "")}{subject}: "
            + Invariant($"{report.Coefficients.Count:N0} of {report.Features.Names.Count:N0} features, {report.RowCount:N0} rows{skipped}");
        yield return Invariant($"Lambda {Number(point.Lambda)} (path index {report.SelectedIndex} of 0-{report.Path.Count - 1}), ")
            + Invariant($"{100 * point.DevianceExplained:0.0}% of the deviance explained");
        if (!double.IsNaN(point.CrossValidationError))
        {
            string scheme = report.CrossValidation == CrossValidationScheme.BothStages ? ", both stages" : "";
            yield return $"Cross-validated {MetricName(report)} {Number(point.CrossValidationError)} +/- {Number(point.CrossValidationStandardError)} "
                + Invariant($"({report.NumberOfFolds} folds{scheme})");
        }
    }

    private static string MetricName(UniLassoReport report) => report.Metric switch
    {
        CrossValidationMetric.AbsoluteError => "absolute error",
        CrossValidationMetric.Misclassification => "error rate",
        CrossValidationMetric.AreaUnderRocCurve => "1 - AUC",
        CrossValidationMetric.Concordance => "1 - concordance",
        _ => report.Family == UniLassoFamily.Gaussian ? "squared error" : "deviance",
    };

    private static IEnumerable<string> Table(UniLassoReport report)
    {
        bool isCox = report.Family == UniLassoFamily.Cox;
        var columns = new List<string[]>();
        void Add(string heading, string intercept, Func<UniLassoCoefficient, string> cell) => columns.Add([heading, intercept, .. report.Coefficients.Select(cell)]);

        Add("Feature", isCox ? "(centring)" : "(intercept)", c => Printable(c.Name));
        Add("Coefficient", Number(report.Intercept), c => Number(c.Value));
        Add("Univariate slope", "", c => Number(c.UnivariateSlope));
        if (isCox)
            Add("Hazard ratio", "", c => Number(c.HazardRatio, digits: 5));
        // The intervals belong to uniReg's own point, the last.
        if (report.ConfidenceLevel is { } level && report.SelectedIndex == report.Path.Count - 1)
        {
            ILookup<int, UniLassoInterval> intervals = report.Intervals.ToLookup(interval => interval.Index);
            Add(Invariant($"{100 * level:0.###}% interval"), "",
                c => intervals[c.Index].FirstOrDefault() is { } i ? $"[{Number(i.Lower)}, {Number(i.Upper)}]" : "[0, 0]");
        }

        Add("", "", c => c.IsSignFlipped ? "sign flipped" : "");

        // One very long name must not push every other row's numbers off the screen.
        const int WidestPadding = 48;
        int[] widths = [.. columns.Select(column => Math.Min(WidestPadding, column.Max(cell => cell.Length)))];
        return Enumerable.Range(0, columns[0].Length).Select(row =>
            string.Join("  ", columns.Select((column, i) => i == 0 ? column[row].PadRight(widths[i]) : column[row].PadLeft(widths[i]))).TrimEnd());
    }

    private static string Number(double value, int digits = 4) =>
        value.ToString(Math.Abs(value) is >= 1000 and < 1e9 ? "0" : Invariant($"g{digits}"), CultureInfo.InvariantCulture);

    /// <summary>Names come from data: a control character in one must neither break the table nor reach a terminal.</summary>
    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? Invariant($"\\u{(int)c:x4}") : c.ToString()));
}
