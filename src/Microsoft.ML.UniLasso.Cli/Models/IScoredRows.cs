namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>What predict writes.</summary>
internal interface IScoredRows : IDisposable
{
    IReadOnlyList<string> Names { get; }

    long RowCount { get; }

    /// <summary>The rows, which can be read once. Each value is a string, a float or null.</summary>
    IEnumerable<object?[]> ReadRows();
}
