namespace Microsoft.ML.UniLasso.Model;

/// <summary>
/// What the text and the pages both show of a report. The Reporting package compiles this file too, so that they agree.
/// </summary>
internal static class ReportFacts
{
    /// <summary>On this scale, a feature's units do not decide how large it looks.</summary>
    public static double PerDeviation(this UniLassoReport report, int feature, double value) =>
        value * report.FeatureStandardDeviations[feature];

    public static double Effect(this UniLassoReport report, UniLassoCoefficient coefficient) =>
        report.PerDeviation(coefficient.Index, coefficient.Value);

    public static UniLassoCoefficient[] LargestFirst(this UniLassoReport report, CoefficientRole role) =>
        [.. report.Coefficients.Where(c => c.Role == role).OrderByDescending(c => Math.Abs(report.Effect(c)))];

    public static int SelectedCount(this UniLassoPathPoint point) =>
        point.Coefficients.Count(coefficient => coefficient.Role == CoefficientRole.Selected);

    /// <summary>What sets a survival model apart from the plainest one; null if nothing does.</summary>
    public static string? SurvivalDesign(this UniLassoReport report)
    {
        List<string> parts = [];
        if (report.StrataColumnName is { } strata)
            parts.Add($"strata from '{strata}'");
        if (report.EntryTimeColumnName is { } entries)
            parts.Add($"entry times from '{entries}'");
        if (report.Ties == TieMethod.Efron)
            parts.Add("Efron's method for ties");
        return parts.Count == 0 ? null : $"With {string.Join(" and ", parts)}";
    }

    /// <summary>The number of features that could be selected.</summary>
    public static int CandidateCount(this UniLassoReport report) =>
        report.FeatureNames.Count - report.Covariates.Count - (report.OffsetFeature is null ? 0 : 1);

    /// <summary>
    /// The level of the intervals, if there are any to show. They belong to uniReg's own point, the last.
    /// </summary>
    public static double? IntervalLevel(this UniLassoReport report) =>
        report.SelectedIndex == report.Path.Count - 1 ? report.ConfidenceLevel : null;
}
