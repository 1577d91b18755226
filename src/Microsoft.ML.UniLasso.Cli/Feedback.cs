namespace Microsoft.ML.UniLasso.Cli;

/// <summary>How long work keeps in touch with the user.</summary>
/// <param name="Warn">Gives a warning.</param>
/// <param name="ShowStatus">Says what is going on. It may be called often.</param>
/// <param name="Cancellation">Set by Ctrl-C.</param>
internal sealed record Feedback(Action<string> Warn, Action<string> ShowStatus, CancellationToken Cancellation)
{
    /// <summary>Shows how far a file has been read, and stops if the user has asked for that.</summary>
    public void Reading(string file, long rows)
    {
        Cancellation.ThrowIfCancellationRequested();
        ShowStatus($"Reading {file} ({rows:N0} rows)");
    }
}
