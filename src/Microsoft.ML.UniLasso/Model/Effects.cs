namespace Microsoft.ML.UniLasso.Model;

/// <summary>
/// How coefficients are shown: on one scale, so that a feature's units do not decide how large it looks. The Reporting
/// package compiles this file too, so that text and HTML agree.
/// </summary>
internal static class Effects
{
    public static double PerDeviation(this UniLassoReport report, int feature, double value) =>
        value * report.FeatureStandardDeviations[feature];

    public static double Effect(this UniLassoReport report, UniLassoCoefficient coefficient) =>
        report.PerDeviation(coefficient.Index, coefficient.Value);

    public static UniLassoCoefficient[] LargestFirst(this UniLassoReport report, CoefficientRole role) =>
        [.. report.Coefficients.Where(c => c.Role == role).OrderByDescending(c => Math.Abs(report.Effect(c)))];

    public static int SelectedCount(this UniLassoPathPoint point) =>
        point.Coefficients.Count(coefficient => coefficient.Role == CoefficientRole.Selected);

    /// <summary>The number of features that could be selected.</summary>
    public static int CandidateCount(this UniLassoReport report) =>
        report.FeatureNames.Count - report.Covariates.Count - (report.OffsetFeature is null ? 0 : 1);

    /// <summary>
    /// The level of the intervals, if there are any to show. They belong to uniReg's own point, the last.
    /// </summary>
    public static double? IntervalLevel(this UniLassoReport report) =>
        report.SelectedIndex == report.Path.Count - 1 ? report.ConfidenceLevel : null;
}
