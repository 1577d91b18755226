using System.Diagnostics;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>
/// Shows the progress of long work on standard error: to a person on one line that is written over, and in a log as a
/// line now and then.
/// </summary>
internal sealed class StatusLine(TextWriter error)
{
    // A longer line would wrap, and could not be written over.
    private const int Width = 78;

    private static readonly TimeSpan WatchedInterval = TimeSpan.FromSeconds(0.2);
    private static readonly TimeSpan LoggedInterval = TimeSpan.FromSeconds(10);

    private readonly Stopwatch _sinceShown = Stopwatch.StartNew();
    private bool _isShowing;

    public bool IsWatched { get; set; }

    public void Show(string status)
    {
        lock (_sinceShown)
        {
            if (_sinceShown.Elapsed < (IsWatched ? WatchedInterval : LoggedInterval))
                return;
            _sinceShown.Restart();
            _isShowing = IsWatched;
            if (IsWatched)
                error.Write($"\r{(status.Length > Width ? "..." + status[^(Width - 3)..] : status),-Width}");
            else
                error.WriteLine($"progress: {status}");
        }
    }

    public void Clear()
    {
        lock (_sinceShown)
        {
            if (_isShowing)
                error.Write($"\r{"",Width}\r");
            _isShowing = false;
        }
    }

    /// <summary>Writes a line that stays.</summary>
    public void WriteLine(string line)
    {
        lock (_sinceShown)
        {
            Clear();
            error.WriteLine(line);
        }
    }
}
