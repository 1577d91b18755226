using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.ML.UniLasso.Cli.Commands;
using Microsoft.ML.UniLasso.Cli.Output;

namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>Runs the tool in this process, on files in a folder of the test's own.</summary>
public abstract class ToolTest : IDisposable
{
    /// <summary>Holds a program that has only Microsoft.ML.</summary>
    protected static string StockScorerFolder => AppContext.BaseDirectory.Replace(
        typeof(ToolTest).Assembly.GetName().Name!, "StockScorer", StringComparison.Ordinal);

    protected DirectoryInfo Folder { get; } = Directory.CreateTempSubdirectory("unilasso-test-");

    protected string Model => At("model.zip");

    public void Dispose()
    {
        Folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static ToolResult Run(params string[] args)
    {
        using StringWriter output = new(), error = new();
        var code = Tool.Run(args, new Terminal(output, error), CancellationToken.None);
        return new ToolResult((int)code, output.ToString(), error.ToString());
    }

    protected static ToolResult RunProgram(string assembly, byte[] input, string[] args, int? heapMegabytes = null)
    {
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [assembly, .. args])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            Environment = { ["LC_ALL"] = "C" },
        };
        if (heapMegabytes is { } limit)
            start.Environment["DOTNET_GCHeapHardLimit"] = $"{limit << 20:X}";
        using var process = Process.Start(start)!;
        process.StandardInput.BaseStream.Write(input);
        process.StandardInput.Close();
        var error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new ToolResult(process.ExitCode, output, error.Result);
    }

    protected static ToolResult Succeed(params string[] args)
    {
        var result = Run(args);
        Assert.True(result.Code == 0, result.Error);
        return result;
    }

    protected static JsonNode Json(params string[] args) => JsonNode.Parse(Succeed([.. args, "--json"]).Output)!;

    /// <summary>A file of test/cases.</summary>
    protected static string Case(string name) => Path.Combine(Repository.Root, "test", "cases", name);

    /// <summary>Fits a file. The flags have spaces between them, and none within.</summary>
    protected static JsonNode FitJson(string path, string flags) => Json(["fit", path, .. flags.Split(' ')]);

    /// <summary>The coefficients of a result's first fit.</summary>
    protected static Dictionary<string, double> Slopes(JsonNode result) => Coefficients(result["fits"]![0]);

    protected static double Error(JsonNode result) => (double)result["fits"]![0]!["crossValidation"]!["error"]!;

    protected static string UseOf(JsonNode result, string column) =>
        (string)result["columnDecisions"]!.AsArray().Single(each => (string)each!["name"]! == column)!["use"]!;

    /// <summary>Checks that one warning has all of these parts.</summary>
    protected static void AssertWarns(JsonNode result, params string[] parts) => Assert.Contains(
        Strings(result["warnings"]), warning => parts.All(part => warning.Contains(part, StringComparison.Ordinal)));

    protected double[] Predictions(string path, params string[] flags) =>
    [
        .. Rows(Succeed(["predict", Model, path, "--predictions-only", .. flags]).Output)
            .Select(row => Number(row.GetValueOrDefault("probability") ?? row.GetValueOrDefault("score") ?? row["prediction"])),
    ];

    protected static string[] Strings(JsonNode? array) => [.. array!.AsArray().Select(item => (string)item!)];

    protected static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    protected static Dictionary<string, double> Coefficients(JsonNode? fit) =>
        fit!["coefficients"]!.AsArray().ToDictionary(each => (string)each!["name"]!, each => (double)each!["value"]!);

    /// <summary>The rows of a CSV file that has no quoted cells.</summary>
    protected static List<Dictionary<string, string>> Rows(string csv)
    {
        string[][] lines = [.. csv.ReplaceLineEndings("\n").TrimEnd('\n').Split('\n').Select(line => line.Split(','))];
        Assert.All(lines, line => Assert.Equal(lines[0].Length, line.Length));
        return [.. lines.Skip(1).Select(line => lines[0].Zip(line).ToDictionary())];
    }

    protected string At(string name) => Path.Combine(Folder.FullName, name);

    protected string Write(string text, string name = "data.csv")
    {
        File.WriteAllText(At(name), text);
        return At(name);
    }
}

public sealed record ToolResult(int Code, string Output, string Error)
{
    /// <summary>
    /// Checks that the run ended with one line of error, which has these parts, and printed no result.
    /// </summary>
    public void AssertFailed(int code, params string[] parts)
    {
        string[] lines = Error.ReplaceLineEndings("\n").TrimEnd().Split('\n');
        string error = Assert.Single(lines, line => line.Split(':')[0] is not ("warning" or "progress"));
        Assert.StartsWith("error: ", error);
        Assert.All(
            parts, part => Assert.True(error.Contains(part, StringComparison.Ordinal), $"No \"{part}\" in: {error}"));
        Assert.Equal(code, Code);
        Assert.Empty(Output);
    }
}
