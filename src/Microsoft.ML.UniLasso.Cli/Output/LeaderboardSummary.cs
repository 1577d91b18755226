using System.Text.Json.Nodes;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>Describes a comparison, to a person or to a script.</summary>
internal static class LeaderboardSummary
{
    public static void AddTo(JsonObject result, Leaderboard board)
    {
        result["folds"] = board.NumberOfFolds;
        result["seed"] = board.Seed;
        result["metric"] = Json.Key(board.PrimaryMetric);
        result["higherIsBetter"] = board.PrimaryMetric.HigherIsBetter;
        result["mostAccurate"] = board.MostAccurate?.Name;
        result["sparsest"] = board.Sparsest?.Name;
        result["candidates"] = Json.Array(board.Rows.Select(row => new JsonObject
        {
            ["name"] = row.Name,
            ["status"] = Json.Word(row.Status),
            ["error"] = row.Error,
            ["metrics"] = new JsonObject(board.Metrics.Select(metric => KeyValuePair.Create<string, JsonNode?>(
                Json.Key(metric), ToJson(row.Metrics.GetValueOrDefault(metric))))),
            ["featuresUsed"] = Json.Number(row.FeaturesUsed),
            ["signFlips"] = Json.Number(row.SignFlips),
            ["stability"] = Json.Number(row.Stability),
            ["fitSeconds"] = Json.Number(row.FitTime?.TotalSeconds),
        }));
    }

    public static void Write(Leaderboard board, Terminal terminal)
    {
        static string Show(double? value, string format) => value?.ToString(format, null) ?? "";

        var metric = board.PrimaryMetric;
        terminal.WriteLine($"Means over {board.NumberOfFolds} folds, on held-out rows. "
            + $"A {(metric.HigherIsBetter ? "higher" : "lower")} {metric.ShortName} is better.");
        terminal.WriteTable(
            ["Candidate", metric.ShortName, "Std. error", "Features", "Sign flips", "Stability", "Seconds"],
            board.Rows.Select(row => new[]
            {
                row.Name,
                row.PrimaryEstimate is { } estimate ? Figure(estimate.Mean) : Json.Word(row.Status),
                row.PrimaryEstimate?.StandardError is { } error ? Figure(error) : "",
                Show(row.FeaturesUsed, "F1"),
                Show(row.SignFlips, "F1"),
                Show(row.Stability, "F2"),
                Show(row.FitTime?.TotalSeconds, "F2"),
            }));
        foreach (var row in board.Rows.Where(row => row.Error is not null))
            terminal.WriteLine($"{row.Name}: {row.Error}");
        terminal.WriteLine($"Most accurate: {board.MostAccurate?.Name}");
        terminal.WriteLine($"Sparsest within one standard error of it: {board.Sparsest?.Name}");
    }

    private static JsonObject? ToJson(MetricEstimate? estimate) =>
        estimate is null
            ? null
            : new JsonObject
            {
                ["mean"] = Json.Number(estimate.Mean),
                ["standardError"] = Json.Number(estimate.StandardError),
            };
}
