using System.Text.Json.Nodes;

namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>
/// A model that version 1.1 of the tool saved must load for ever, so its files are never made again. They come from
/// "fit tool-rows.csv --label sold --text note --missing -999", "inspect --json" and "predict --predictions-only".
/// </summary>
public sealed class ReleasedToolModelTests : ToolTest
{
    [Fact]
    public void ItLoadsWhole()
    {
        JsonObject saved = JsonNode.Parse(File.ReadAllText(Released("tool.json")))!.AsObject();
        saved.Remove("warnings");

        JsonNode now = Json("inspect", Released("tool.zip"));

        AssertKeeps(saved, now);
        AssertWarns(now, "'id'", "row id");
    }

    [Fact]
    public void ItPredictsAsItDid()
    {
        var saved = Rows(File.ReadAllText(Released("tool-predictions.csv")));

        var now = Rows(Succeed("predict", Released("tool.zip"), Released("tool-rows.csv")).Output);

        Assert.Equal(saved.Select(row => row["prediction"]), now.Select(row => row["prediction"]));
        Assert.All(saved.Zip(now), each =>
            Assert.Equal(Number(each.First["probability"]), Number(each.Second["probability"]), 1e-5));
    }

    /// <summary>From "fit --plink", with --label cc, --covariates age,site, --maf and --sumstats.</summary>
    [Fact]
    public void AModelOfGenotypesLoadsWholeAndPredictsAsItDid()
    {
        JsonObject saved = JsonNode.Parse(File.ReadAllText(Released("plink.json")))!.AsObject();
        saved.Remove("warnings");
        var savedRows = Rows(File.ReadAllText(Released("plink-predictions.csv")));

        string[] files = ["--plink", Released("plink"), "--covar", Released("plink.pheno")];
        var rows = Rows(Succeed(["predict", Released("plink.zip"), .. files]).Output);

        AssertKeeps(saved, Json("inspect", Released("plink.zip")));
        Assert.Equal(savedRows.Select(row => row["IID"]), rows.Select(row => row["IID"]));
        foreach (string column in new[] { "genetic_score", "probability" })
        {
            Assert.All(savedRows.Zip(rows), each =>
                Assert.Equal(Number(each.First[column]), Number(each.Second[column]), 1e-5));
        }
    }

    private static string Released(string name) => Path.Combine(Repository.Root, "test", "released", "1.1", name);

    /// <summary>Later versions may add properties.</summary>
    private static void AssertKeeps(JsonNode? saved, JsonNode? now)
    {
        if (saved is JsonObject properties)
        {
            foreach (var (name, value) in properties)
                AssertKeeps(value, now![name]);
        }
        else if (saved is JsonArray items)
        {
            Assert.Equal(items.Count, now!.AsArray().Count);
            foreach (var (item, other) in items.Zip(now.AsArray()))
                AssertKeeps(item, other);
        }
        else if (saved is JsonValue value && value.TryGetValue(out double number))
        {
            Assert.Equal(number, (double)now!, 1e-9 * Math.Abs(number));
        }
        else
        {
            Assert.Equal(saved?.ToJsonString(), now?.ToJsonString());
        }
    }
}
