using System.Text.Json;
using System.Text.Json.Nodes;
using static Microsoft.ML.UniLasso.Tests.TrainerCase;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>
/// Files that a release saved must load for ever, so those in test/released are never made again. Beside each model is
/// its <see cref="Snapshot"/> from before it was saved.
/// </summary>
public sealed class ReleasedModelTests
{
    private static readonly string s_folder = Path.Combine(Repository.Root, "test", "released");
    private static readonly string[] s_outputs = ["Score", "Probability", "PredictedLabel", "SurvivalProbability"];

    [Theory]
    [InlineData("1.0/regression"), InlineData("1.0/poisson"), InlineData("1.0/binary"), InlineData("1.0/multiclass")]
    [InlineData("1.0/survival"), InlineData("1.0/polish"), InlineData("1.0/intervals")]
    [InlineData("1.1/regression"), InlineData("1.1/poisson"), InlineData("1.1/binary"), InlineData("1.1/multiclass")]
    [InlineData("1.1/survival"), InlineData("1.1/strata"), InlineData("1.1/polish"), InlineData("1.1/intervals")]
    public void AModelLoadsWithItsScoresAndReportWhole(string name)
    {
        JsonNode expected = JsonNode.Parse(File.ReadAllText(Path.Combine(s_folder, name + ".json")))!;
        JsonNode actual = Snapshot(Ml.Model.Load(Path.Combine(s_folder, name + ".zip"), out _));

        // Float32 sums, and the exponential behind a hazard ratio, may round differently on another processor.
        AssertHolds(expected["Outputs"], actual["Outputs"], 1e-5);
        AssertHolds(expected["Reports"], actual["Reports"], 1e-14);
    }

    [Fact]
    public void AScoresFileLoadsWhole()
    {
        ExternalScores scores = ExternalScores.Load(Path.Combine(s_folder, "1.0", "scores.csv"));

        Assert.Equal(["age", "size, \"adjusted\"", "=dose\n", "größe"], scores.Names);
        Assert.Equal([0.1 + 0.2, -3.5e-7, 0, 1e20], scores.Slopes);
        Assert.Equal([-2.25, 1, 0.5, 1.0 / 3], scores.Intercepts);
    }

    /// <summary>
    /// The model's output on the rows of rows.json, and every public property of its reports and of each point's
    /// baseline hazards.
    /// </summary>
    private static JsonNode Snapshot(ITransformer model)
    {
        string json = File.ReadAllText(Path.Combine(s_folder, "1.0", "rows.json"));
        Patient[] rows = JsonSerializer.Deserialize<Patient[]>(json, ReportDump.Options)!;
        IDataView scored = model.Transform(Ml.Data.LoadFromEnumerable(rows));
        return JsonSerializer.SerializeToNode(new
        {
            Outputs = s_outputs.Where(column => scored.Schema.GetColumnOrNull(column) is not null)
                .ToDictionary(column => column, column => Scoring.Values(scored, column)),
            Reports = model.GetUniLassoReports().Select(report => new
            {
                Report = report,
                Hazards = report.Path.Select((_, point) => report.Select(point).BaselineHazard),
                StrataHazards = report.Path.Select(
                    (_, point) => report.Strata.Select(report.Select(point).GetBaselineHazard)),
            }),
        }, ReportDump.Options)!;
    }

    /// <summary>All that is expected is there. A later version may have more properties.</summary>
    private static void AssertHolds(JsonNode? expected, JsonNode? actual, double tolerance)
    {
        if (expected is JsonObject properties)
        {
            foreach ((string name, JsonNode? value) in properties)
                AssertHolds(value, actual?[name], tolerance);
        }
        else if (expected is JsonArray items)
        {
            Assert.True(items.Count == actual?.AsArray().Count, $"{expected.GetPath()} has another length.");
            for (int i = 0; i < items.Count; i++)
                AssertHolds(items[i], actual[i], tolerance);
        }
        else
        {
            bool isClose = expected?.GetValueKind() == JsonValueKind.Number && actual?.GetValueKind() == JsonValueKind.Number
                && Math.Abs((double)expected - (double)actual) <= tolerance * (1 + Math.Abs((double)expected));
            Assert.True(isClose || JsonNode.DeepEquals(expected, actual), $"{(expected ?? actual)?.GetPath()} is {actual}, not {expected}.");
        }
    }
}
