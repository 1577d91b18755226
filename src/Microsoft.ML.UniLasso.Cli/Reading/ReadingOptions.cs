using System.Text;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>How to read a file. Whatever is null is detected.</summary>
internal sealed record ReadingOptions
{
    public Encoding? Encoding { get; init; }

    public char? Delimiter { get; init; }

    public char? DecimalMark { get; init; }

    /// <summary>Words that mean a missing value, besides the usual ones.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>Whether a row of empty cells counts as a row, if a filled one follows it.</summary>
    public bool KeepsEmptyRows { get; init; }
}
