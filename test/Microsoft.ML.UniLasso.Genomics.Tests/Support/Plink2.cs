using System.Diagnostics;

namespace Microsoft.ML.UniLasso.Genomics.Tests;

/// <summary>Runs the plink2 on the PATH, as an independent reference.</summary>
internal static class Plink2
{
    public static string? Program { get; } = (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "plink2.exe" : "plink2"))
        .FirstOrDefault(File.Exists);

    public static void Run(string folder, string arguments)
    {
        var start = new ProcessStartInfo(Program!, $"{arguments} --silent --threads 1 --memory 1000")
        {
            WorkingDirectory = folder,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, errors);
    }

    /// <summary>A table that plink2 wrote, by column.</summary>
    public static Dictionary<string, string[]> Read(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split('\t'))];
        return lines[0].Select((name, field) => (name, lines[1..].Select(line => line[field]).ToArray()))
            .ToDictionary();
    }
}

/// <summary>A test that says that it is skipped where plink2 is not installed.</summary>
internal sealed class Plink2FactAttribute : FactAttribute
{
    public Plink2FactAttribute() => Skip = Plink2.Program is null ? "plink2 is not on the PATH." : null;
}
