using Microsoft.ML.UniLasso.Cli.Formats;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>How to read a file. Whatever is null is detected.</summary>
internal sealed record ReadingOptions
{
    public FormatOptions Format { get; init; } = new();

    public char? DecimalMark { get; init; }

    /// <summary>Whether 01/02/2024 is the first of February.</summary>
    public bool? IsDayFirst { get; init; }

    /// <summary>Words that mean a missing value, besides the usual ones.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    /// <summary>The columns in which the usual words for a missing value are values.</summary>
    public IReadOnlyList<string> KeepNa { get; init; } = [];

    /// <summary>
    /// Whether the model is from release 1.0, which had fewer such words and took the rest for values.
    /// </summary>
    public bool IsForVersionOne { get; init; }

    /// <summary>Whether the file has a line for each feature, and a column for each sample.</summary>
    public bool IsTransposed { get; init; }

    /// <summary>A file with further columns, and a row for each sample's name.</summary>
    public string? LabelsPath { get; init; }

    /// <summary>Whether a row that adds up the others counts as a row.</summary>
    public bool KeepsTotals { get; init; }

    /// <summary>Whether a row of empty cells counts as a row, if a filled one follows it.</summary>
    public bool KeepsEmptyRows { get; init; }
}
