using System.Globalization;
using System.Text;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>Numbers, names and terms as pages and plots show them.</summary>
internal static class Display
{
    public static string Number(double value, int digits = 4)
    {
        var invariant = CultureInfo.InvariantCulture;
        string rounded = value.ToString("G" + digits.ToString(invariant), invariant);
        string text = Math.Abs(value) switch
        {
            double.NaN => "-",
            double.PositiveInfinity => "too large",
            0 => "0",
            >= 1e-4 and < 1e7 => double.Parse(rounded, invariant).ToString("#,0.############", invariant),
            _ => value.ToString($"0.{new string('#', digits - 1)}e0", invariant),
        };
        return double.IsNaN(value) ? text : text.Replace('-', '−');
    }

    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long value, string noun) => $"{Count(value)} {noun}{(value == 1 ? "" : "s")}";

    /// <summary>A number of rows, which weights can make fractional.</summary>
    public static string Rows(double value) => value.ToString("#,0.#", CultureInfo.InvariantCulture);

    public static string Percent(double share) =>
        double.IsFinite(share) ? (100 * share).ToString("0.#", CultureInfo.InvariantCulture) + "%" : "-";

    /// <summary>The metrics that rise with accuracy are all shares, which read best with fixed decimals.</summary>
    public static string Value(ComparisonMetric metric, double value) => metric.HigherIsBetter && Math.Abs(value) < 10
        ? value.ToString("0.000;−0.000;0.000", CultureInfo.InvariantCulture)
        : Number(value);

    public static string Direction(ComparisonMetric metric) =>
        metric.HigherIsBetter ? "higher is better" : "lower is better";

    /// <summary>Replaces what XML cannot hold, and the marks that would reverse the text around a name.</summary>
    public static string Clean(string text) => string.Concat(text.EnumerateRunes().Select(rune => rune.Value switch
    {
        _ when Rune.IsWhiteSpace(rune) => new Rune(' '),
        0xFFFE or 0xFFFF or (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069) => Rune.ReplacementChar,
        _ => Rune.IsControl(rune) ? Rune.ReplacementChar : rune,
    }));

    public static string Metric(UniLassoReport report) => report.Metric switch
    {
        CrossValidationMetric.AbsoluteError => "Mean absolute error",
        CrossValidationMetric.Misclassification => "Misclassification rate",
        CrossValidationMetric.AreaUnderRocCurve => "1 − AUC",
        CrossValidationMetric.Concordance => "1 − concordance",
        _ => report.Family == UniLassoFamily.Gaussian ? "Mean squared error" : "Deviance",
    };
}
