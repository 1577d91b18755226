using System.Globalization;

namespace Microsoft.ML.UniLasso.Files;

/// <summary>Tells a table's header from the titles above it and the rows below it.</summary>
/// <param name="expectedNames">Names that the header should have.</param>
/// <param name="hasHeader">Whether there is a header, if known.</param>
internal sealed class HeaderSearch(IEnumerable<string> expectedNames, bool? hasHeader)
{
    private const int FewestUnquotedRowNames = 10;
    private const int FewestOrderedNames = 5;

    private readonly HashSet<string> _expected = [.. expectedNames.Select(Cells.NameKey)];

    /// <summary>
    /// Whether a sample of so many rows and characters is still too small. Long rows make do with few.
    /// </summary>
    public static bool NeedsMore(int rows, long length) =>
        rows < 3 || (rows < 20 && length < 1 << 21) || (rows < 500 && length < 1 << 18);

    /// <summary>Null if there is no content.</summary>
    public TableLayout? Find(IRecords source)
    {
        List<Record> records = ReadSample(source);
        if (records.Count == 0)
            return null;

        // Titles and export details fill few cells, even where a spreadsheet pads them with delimiters.
        int usual = records.Select(record => record.Filled).Order().ElementAt(records.Count / 2);
        Record firstFull = records.First(record => 2 * record.Filled > usual);
        var (header, matches) = records
            .Where(record => 2 * record.Filled >= usual)
            .Select(record => (Record: record, Matches: Matches(record, records, record == firstFull)))
            .MaxBy(each => (each.Matches.Length, 2 * each.Record.Filled > usual));
        bool isNamed = hasHeader ?? (!matches.All(IsNumber) || !IsData(header, records, isMatched: matches.Length > 0));
        return isNamed
            ? WithHeader(header, records) with { Matches = matches.Length }
            : WithoutHeader(firstFull, records);
    }

    private static List<Record> ReadSample(IRecords source)
    {
        var records = new List<Record>();
        long length = 0;
        while (NeedsMore(records.Count, length) && source.MoveNext())
        {
            var cells = new string[source.Count];
            for (int i = 0; i < cells.Length; i++)
                cells[i] = Cells.Text(source[i]);
            int filled = cells.Count(cell => cell.Length > 0);
            if (filled == 0)
                continue;
            records.Add(new Record(source.Line, cells, filled, source.StartsWithQuote));
            length += cells.Sum(cell => cell.Length + 1);
        }

        return records;
    }

    private static bool IsNumber(string cell) =>
        Numbers.TryParse(cell, '.', out _) || Numbers.TryParse(cell, ',', out _);

    /// <summary>Whether a line is like the rows below it, and its numbers are not names such as years.</summary>
    private static bool IsData(Record first, List<Record> records, bool isMatched)
    {
        Record[] below = [.. records.Where(record => record.Line > first.Line).Take(20)];
        bool IsWordOverNumbers(string cell, int column) => cell.Length > 0 && !IsNumber(cell)
            && below.All(row => row[column] != cell) && 2 * below.Count(row => IsNumber(row[column])) > below.Length;

        double[] numbers = [.. first.Cells.Where(IsNumber).Select(cell =>
            Numbers.TryParse(cell, '.', out double value) || Numbers.TryParse(cell, ',', out value) ? value : 0)];
        if (numbers.Length == 0 || first.Cells.Where(IsWordOverNumbers).Any())
            return false;
        double[] steps = [.. numbers.Skip(1).Zip(numbers, (next, previous) => next - previous)];
        bool isOrdered = numbers.Length >= FewestOrderedNames && Math.Abs(steps.Sum(Math.Sign)) == steps.Length;
        bool isCounting = steps.All(step => step == 1) && (isMatched || steps.Length > 1);
        return !isOrdered && !isCounting;
    }

    private static TableLayout WithHeader(Record header, List<Record> records)
    {
        var rows = records.Where(record => record.Line > header.Line).ToList();
        string[] names = header.Cells;

        // NumPy starts the header with a comment sign, which spaces set apart as a cell.
        if (names is ["#", _, ..] && rows.Count > 0 && rows.All(row => row.Cells.Length == names.Length - 1))
            names = names[1..];

        // R's write.table leaves the row names' cell out of the header.
        bool hasRowNames =
            names.Length > 1 && rows.All(row => row.Cells.Length == names.Length + 1) && AreRowNames(rows);
        if (hasRowNames)
            names = ["", .. names];
        if (names[0] == "Unnamed: 0")
            names[0] = "";
        return new TableLayout(header.Line, names)
        {
            HasRowNames = hasRowNames,
            SkipsFullRows = records.Any(record => record.Line < header.Line && record.Filled >= header.Filled),
            SampledRows = rows.Count,
            FittingRows = rows.Count(row => row.Cells.Length == names.Length),
        };
    }

    private static TableLayout WithoutHeader(Record first, List<Record> records)
    {
        // A first row with many missing cells is not a title.
        first = records.First(record => record == first
            || (record.Cells.Length == first.Cells.Length && record.Cells.Any(IsNumber)));
        var rows = records.Where(record => record.Line >= first.Line).ToList();
        string[] names = [.. first.Cells.Select((_, column) => (column + 1).ToString(CultureInfo.InvariantCulture))];
        return new TableLayout(first.Line, names)
        {
            HasHeader = false,
            SampledRows = rows.Count,
            FittingRows = rows.Count(row => row.Cells.Length == names.Length),
        };
    }

    /// <summary>A delimiter after every row, or an unquoted decimal comma, also makes rows one cell too long.</summary>
    private static bool AreRowNames(List<Record> rows) =>
        rows.Any(row => row.Cells[^1].Length > 0)
        && rows.DistinctBy(row => row.Cells[0]).Count() == rows.Count
        && (rows.Count >= FewestUnquotedRowNames || rows.All(row => row.StartsWithQuote));

    /// <summary>
    /// The cells of a record that are expected names. A class may be spelled like one, but comes up more than once in
    /// its column. Any row may hold a number, so a name such as 2024 counts only in the first.
    /// </summary>
    private string[] Matches(Record record, List<Record> records, bool isFirst) =>
    [
        .. record.Cells
            .Where((cell, column) => (isFirst || !IsNumber(cell)) && _expected.Contains(Cells.NameKey(cell))
                && !records.Any(other => other != record && other[column] == cell))
            .DistinctBy(Cells.NameKey),
    ];

    private sealed record Record(int Line, string[] Cells, int Filled, bool StartsWithQuote)
    {
        public string this[int column] => column < Cells.Length ? Cells[column] : "";
    }
}
