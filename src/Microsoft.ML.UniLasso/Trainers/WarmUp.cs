using Microsoft.ML.UniLasso.Persistence;

namespace Microsoft.ML.UniLasso.Trainers;

/// <summary>
/// Loads a trivial model on another thread while a process's first fit reads its rows. ML.NET's first load scans its
/// assemblies and compiles some 700 methods, which would otherwise follow the fit.
/// </summary>
internal sealed class WarmUp : IDisposable
{
    private static int s_hasStarted;

    private readonly Thread _thread;

    private WarmUp(MLContext ml)
    {
        _thread = new Thread(() => Load(ml)) { IsBackground = true, Name = "UniLasso warm-up" };
        _thread.Start();
    }

    /// <summary>Null after the first time, and for a fit that must keep to one thread.</summary>
    public static WarmUp? StartOnce(string? tempFolder, int? threads) =>
        (threads ?? Environment.ProcessorCount) > 1 && Interlocked.Exchange(ref s_hasStarted, 1) == 0
            ? new WarmUp(SharedContext.For(tempFolder))
            : null;

    /// <summary>Waits, so that no temporary file outlives a fit that fails early.</summary>
    public void Dispose() => _thread.Join();

    private static void Load(MLContext ml)
    {
        try
        {
            StockTransformers.Exponential(ml, "Input", bias: 0, weights: 1);
        }
        catch (Exception)
        {
            // The fit's own load will meet the same fault, and report it on the caller's thread.
        }
    }
}
