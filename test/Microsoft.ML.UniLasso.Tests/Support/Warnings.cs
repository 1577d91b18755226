namespace Microsoft.ML.UniLasso.Tests;

internal static class Warnings
{
    /// <summary>The report's one warning of a kind, or null.</summary>
    public static UniLassoWarning? Warning(this UniLassoReport report, UniLassoWarningKind kind) =>
        report.WarningDetails.SingleOrDefault(warning => warning.Kind == kind);
}
