using System.Text;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>Where the table is in a file.</summary>
/// <param name="Delimiter">What separates the cells.</param>
/// <param name="HeaderLine">The line on which the header starts, counted from 1.</param>
/// <param name="Names">A name for each column; empty where the header gives none.</param>
internal sealed record CsvLayout(char Delimiter, int HeaderLine, string[] Names)
{
    private const int MostSampleLines = 500;
    private const int FewestSampleLines = 20;
    private const int FewestUnquotedRowNames = 10;
    private const int SampleLength = 1 << 18;

    // The comma comes last, because it is also a decimal mark.
    private static readonly char[] Delimiters = ['\t', ';', '|', ','];

    /// <summary>Finds the delimiter and the header that show the most of the names that the caller expects.</summary>
    public static CsvLayout Detect(TextFile file, char? delimiter, IEnumerable<string> expectedNames, Action<string> warn)
    {
        string sample = ReadSample(file);
        var expected = expectedNames.Select(Spelling.OfName).ToHashSet();
        var candidates = (delimiter is { } given ? [given] : Delimiters).Select(each => Try(sample, each, expected)).OfType<Candidate>().ToList();
        if (candidates.Count == 0)
            throw new ToolException($"{file.Name} is empty. It needs a line of column names, then the rows.");
        var best = candidates.MaxBy(each => (each.Matches, each.Layout.Names.Length > 1, each.FittingRows))!;
        if (best.SkipsFullRows)
            warn($"{file.Name}: line {best.Layout.HeaderLine} is taken for the header, and the lines above it are skipped.");
        if (best.HasRowNames)
            warn($"{file.Name}: the rows have one cell more than the header, so the first is taken for a row name, as R writes it.");
        return best.Layout;
    }

    private static string ReadSample(TextFile file)
    {
        using var reader = file.Open();
        var sample = new StringBuilder();
        for (int count = 0; count < MostSampleLines && (count < FewestSampleLines || sample.Length < SampleLength); count++)
        {
            if (reader.ReadLine() is not { } line)
                break;
            sample.Append(line).Append('\n');
        }

        return sample.ToString();
    }

    private static Candidate? Try(string sample, char delimiter, HashSet<string> expected)
    {
        var records = Split(sample, delimiter);
        if (records.Count == 0)
            return null;

        // A class in a column of labels may be spelled like an expected name, but it comes up more than once.
        int CountMatches(Record record) => record.Cells
            .Select((cell, column) => (Cell: cell, Column: column, Key: Spelling.OfName(cell)))
            .Where(each => expected.Contains(each.Key) && !records.Any(other => other != record && other.Cells.ElementAtOrDefault(each.Column) == each.Cell))
            .DistinctBy(each => each.Key)
            .Count();

        // Titles and export details fill few cells, even where a spreadsheet pads them with delimiters.
        int usual = records.Select(record => record.Filled).Order().ElementAt(records.Count / 2);
        var (header, matches) = records
            .Where(record => 2 * record.Filled >= usual)
            .Select(record => (Record: record, Matches: CountMatches(record)))
            .MaxBy(each => (each.Matches, 2 * each.Record.Filled > usual));
        var rows = records.Where(record => record.Line > header.Line).ToList();

        // R's write.table leaves the row names' cell out of the header.
        string[] names = header.Cells;
        bool hasRowNames = names.Length > 1 && rows.All(row => row.Cells.Length == names.Length + 1) && AreRowNames(rows);
        if (hasRowNames)
            names = ["", .. names];
        if (names[0] == "Unnamed: 0")
            names[0] = "";
        return new Candidate(
            new CsvLayout(delimiter, header.Line, names),
            matches,
            rows.Count(row => row.Cells.Length == names.Length),
            hasRowNames,
            SkipsFullRows: records.Any(record => record.Line < header.Line && record.Filled >= header.Filled));
    }

    /// <summary>A delimiter at the end of every row, or an unquoted decimal comma, also makes rows one cell longer than the header.</summary>
    private static bool AreRowNames(List<Record> rows) =>
        rows.Any(row => row.Cells[^1].Length > 0)
        && rows.DistinctBy(row => row.Cells[0]).Count() == rows.Count
        && (rows.Count >= FewestUnquotedRowNames || rows.All(row => row.StartsWithQuote));

    private static List<Record> Split(string sample, char delimiter)
    {
        using var reader = Cells.Split(new StringReader(sample), delimiter);
        var records = new List<Record>();
        // Sep's LineNumberFrom is wrong for the first row of a file that is read without a header.
        for (int line = 1; reader.MoveNext(); line = reader.Current.LineNumberToExcl)
        {
            var cells = new string[reader.Current.ColCount];
            for (int i = 0; i < cells.Length; i++)
                cells[i] = Cells.Text(Cells.Content(reader.Current[i].Span));
            int filled = cells.Count(cell => cell.Length > 0);
            if (filled > 0)
                records.Add(new Record(line, cells, filled, reader.Current.Span[0] == '"'));
        }

        return records;
    }

    private sealed record Record(int Line, string[] Cells, int Filled, bool StartsWithQuote);

    private sealed record Candidate(CsvLayout Layout, int Matches, int FittingRows, bool HasRowNames, bool SkipsFullRows);
}
