using System.Text;

namespace Microsoft.ML.UniLasso.Files;

/// <summary>What a double quote at the start of a cell means. Anywhere else it is text.</summary>
internal enum Quoting
{
    /// <summary>It quotes the cell, unless the "cell" would swallow lines that are rows of their own.</summary>
    Detect,

    /// <summary>It quotes the cell, if it is closed.</summary>
    Double,

    /// <summary>It is text.</summary>
    None,
}

/// <summary>How a text file sets its cells apart.</summary>
/// <param name="Delimiter">A space stands for any run of spaces and tabs.</param>
/// <param name="Quoting">What a quote means.</param>
internal sealed record CsvDialect(char Delimiter, Quoting Quoting)
{
    // The comma comes late, because it is also a decimal mark.
    private static readonly char[] Delimiters = ['\t', ';', '|', ','];

    /// <summary>Finds the delimiter and the header that show the most of the names that the caller expects.</summary>
    /// <param name="file">The file.</param>
    /// <param name="delimiter">The delimiter, if known.</param>
    /// <param name="quoting">What a quote means.</param>
    /// <param name="search">What is known of the header.</param>
    /// <returns>Null if the file has no content.</returns>
    public static (CsvDialect Dialect, TableLayout Layout)? Detect(
        TextFile file, char? delimiter, Quoting quoting, HeaderSearch search)
    {
        string sample = ReadSample(file);
        (CsvDialect Dialect, TableLayout Layout)? Try(char each)
        {
            var dialect = new CsvDialect(each, quoting);
            using var records = new CsvRecords(new LineReader(new StringReader(sample), file.Name, null), dialect);
            return search.Find(records) is { } layout ? (dialect, layout) : null;
        }

        if (delimiter is { } given)
            return Try(given);

        // Of the delimiters that the sample lacks, one is enough to try for a table of one column.
        char[] candidates = [.. Delimiters.DistinctBy(each => sample.Contains(each) ? each : default)];
        var best = candidates.Select(Try).Where(each => each is not null).MaxBy(each => each!.Value.Layout.Rank);
        if (best is not { Layout: var found } || (found.Names.Length > 1 && found.Matches > 0))
            return best;

        // Spaces also occur within names and values, so they must explain nearly every row.
        return Try(' ') is { Layout: { FitsNearlyAllRows: true, Names.Length: > 1 } spaced } bySpaces
            && (spaced.Matches > found.Matches || (found.Matches == 0 && found.Names.Length == 1))
            ? bySpaces
            : best;
    }

    private static string ReadSample(TextFile file)
    {
        using LineReader lines = file.Open();
        var sample = new StringBuilder();
        int filledLines = 0;
        long filledLength = 0;
        while (HeaderSearch.NeedsMore(filledLines, filledLength) && lines.ReadLine() is { } line)
        {
            bool isBlank = LineReader.IsBlank(line);
            sample.Append(isBlank ? "" : line).Append('\n');
            filledLines += isBlank ? 0 : 1;
            filledLength += isBlank ? 0 : line.Length;
        }

        return sample.ToString();
    }
}
