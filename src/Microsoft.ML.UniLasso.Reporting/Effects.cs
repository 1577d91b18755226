namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>Puts coefficients on one scale, so that a feature's units do not decide how large it looks.</summary>
internal static class Effects
{
    public static double PerDeviation(this UniLassoReport report, int feature, double value) => value * report.FeatureStandardDeviations[feature];

    public static double Effect(this UniLassoReport report, UniLassoCoefficient coefficient) => report.PerDeviation(coefficient.Index, coefficient.Value);

    public static UniLassoCoefficient[] LargestFirst(this UniLassoReport report) =>
        [.. report.Coefficients.OrderByDescending(coefficient => Math.Abs(report.Effect(coefficient)))];
}
