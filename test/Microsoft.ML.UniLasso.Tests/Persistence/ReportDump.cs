using System.Text.Json;
using System.Text.Json.Serialization;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>
/// Every public property of some reports as text, found by reflection, so that one that is not saved shows as a
/// difference.
/// </summary>
internal static class ReportDump
{
    public static JsonSerializerOptions Options { get; } =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public static string Of(ITransformer model) => Of(model.GetUniLassoReports());

    public static string Of(IEnumerable<UniLassoReport> reports) => JsonSerializer.Serialize(
        reports.Select(report => new
        {
            report,
            report.Survival,
            report.FittedIndex,
            report.FittedAccuracy,
            report.FeaturelessModel,
            report.CovariateModel,
            Hazards = report.Path.Select(point => point.CumulativeHazards),
        }),
        Options);
}
