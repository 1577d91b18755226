using System.Text.Json;
using System.Text.Json.Nodes;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>The conventions that all JSON results share.</summary>
internal static class Json
{
    /// <summary>JSON has no NaN or infinity.</summary>
    public static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    public static JsonArray Array(IEnumerable<string> texts) => Array(texts.Select(text => (JsonNode)text));

    public static JsonArray Array(IEnumerable<JsonNode?> nodes) => new([.. nodes]);

    public static string Key(ComparisonMetric metric) => JsonNamingPolicy.CamelCase.ConvertName(metric.Name);

    /// <summary>An enum's value as flags and results spell it: both-stages.</summary>
    public static string Word(Enum value) => value is UniLassoMethod
        ? value.ToString().ToLowerInvariant()
        : JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
