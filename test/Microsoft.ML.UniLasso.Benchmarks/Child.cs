using System.Diagnostics;

namespace Microsoft.ML.UniLasso.Benchmarks;

internal static class Child
{
    /// <summary>Runs a process to its end, and returns what it printed.</summary>
    public static string Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{start.FileName} ended with code {process.ExitCode}.");
    }
}
