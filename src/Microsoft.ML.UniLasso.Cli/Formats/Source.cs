using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Formats;

/// <summary>A table in a file of any format, as text.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Layout">Its first line and its column names.</param>
/// <param name="Open">Starts a pass over its records, at that first line.</param>
internal sealed record Source(string Name, TableLayout Layout, Func<IRecords> Open)
{
    /// <summary>What sets the cells of a text file apart.</summary>
    public char? Delimiter { get; init; }

    /// <summary>Whether the format holds fractions as numbers, whose text always has a decimal point.</summary>
    public bool HasTypedDecimals { get; init; }

    /// <summary>The column that is known to hold the samples' names.</summary>
    public int? KeyColumn { get; init; }

    /// <summary>What the file's user calls the place of a record, and that of a cell within it.</summary>
    public (string Record, string Cell) Terms { get; init; } = ("line", "column");
}
