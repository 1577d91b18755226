using System.Text;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Formats;

/// <summary>How a file holds its table. Whatever is null is detected.</summary>
internal sealed record FormatOptions
{
    public Encoding? Encoding { get; init; }

    public char? Delimiter { get; init; }

    public Quoting Quoting { get; init; }

    public bool? HasHeader { get; init; }

    /// <summary>A workbook's sheet, by name or by its position from 1.</summary>
    public string? Sheet { get; init; }
}
