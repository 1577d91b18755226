using System.Diagnostics;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>A launcher and its ranks, none of which outlives the test.</summary>
internal sealed class RunningJob : IDisposable
{
    private static readonly TimeSpan s_hang = TimeSpan.FromMinutes(3);

    private readonly Process _launcher;
    private readonly Task<string> _output, _error;

    public RunningJob(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;

        // The jobs are over before a second compilation would pay.
        start.Environment["DOTNET_TC_CallCounting"] = "0";
        _launcher = Process.Start(start)!;
        (_output, _error) = (_launcher.StandardOutput.ReadToEndAsync(), _launcher.StandardError.ReadToEndAsync());
    }

    public int LauncherId => _launcher.Id;

    public bool HasEnded => _launcher.HasExited;

    public (int Code, string Output, string Error) Wait()
    {
        Assert.True(_launcher.WaitForExit(s_hang) && Task.WaitAll([_output, _error], s_hang), "The job hangs.");
        return (_launcher.ExitCode, _output.Result, _error.Result);
    }

    public void Dispose()
    {
        _launcher.Kill(entireProcessTree: true);
        _launcher.Dispose();
    }
}
