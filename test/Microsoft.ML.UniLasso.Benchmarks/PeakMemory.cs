using System.Diagnostics;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>The most that the process holds from now on, beyond what it holds now.</summary>
internal sealed class PeakMemory
{
    private readonly long _before;

    public PeakMemory()
    {
        GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        _before = Environment.WorkingSet;

        // Elsewhere the peak may be that of making the data, which only overstates the fit's.
        if (OperatingSystem.IsLinux())
            File.WriteAllText("/proc/self/clear_refs", "5");
    }

    public double Megabytes()
    {
        using var process = Process.GetCurrentProcess();
        return (process.PeakWorkingSet64 - _before) / 1e6;
    }
}
