using System.Globalization;
using Microsoft.ML.UniLasso.Files;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>Reads <see cref="ExternalScores"/> from CSV, also as spreadsheets and R save it again.</summary>
internal sealed class ScoresCsvReader
{
    private readonly string _path;
    private readonly char _delimiter;
    private readonly Row _header;
    private readonly Row[] _rows;

    private ScoresCsvReader(string path)
    {
        _path = path;
        var file = new TextFile(path, path, encoding: null);

        // A name in another code page than the fallback matches no feature, so a wrong guess cannot go unnoticed.
        file.SettleEncoding("Save it all as UTF-8.");
        string[] headings = [ScoresCsv.FeatureHeading, ScoresCsv.IndexHeading, ScoresCsv.SlopeHeading];
        var found = CsvDialect.Detect(file, null, Quoting.Double, new HeaderSearch(headings, hasHeader: true));
        if (found is not ({ } dialect, { Matches: > 0 } layout))
            throw NoHeader();

        _delimiter = dialect.Delimiter;
        _header = new Row(layout.FirstLine, layout.Names);
        _rows = [.. ReadRows(file, dialect).Skip(1).Where(row => row.Cells.Any(cell => cell.Length > 0))];
        if (_rows.Length == 0)
            throw Error(_header.Line, "there are no scores below this header.");
        int width = Array.FindLastIndex(_header.Cells, cell => cell.Length > 0) + 1;
        if (_rows.FirstOrDefault(row => row.Cells.Skip(width).Any(cell => cell.Length > 0)) is { } wide)
        {
            throw Error(wide.Line, "there are more cells than the header has. "
                + "Put quotes around a name or number that contains the separator.");
        }
    }

    public static ExternalScores Load(string path) => new ScoresCsvReader(path).ReadScores();

    private IEnumerable<Row> ReadRows(TextFile file, CsvDialect dialect)
    {
        using var records = CsvRecords.Open(file, dialect, _header.Line, (line, _) =>
            throw Error(line, "a quotation mark is not closed. Inside quotes, write it twice."));
        while (records.MoveNext())
            yield return new Row(records.Line, [.. Enumerable.Range(0, records.Count).Select(i => $"{records[i]}")]);
    }

    private ExternalScores ReadScores()
    {
        int slope = Column(ScoresCsv.SlopeHeading) ?? throw NoHeader();
        int? intercept = Column(ScoresCsv.InterceptHeading);
        if (intercept is { } column && _rows.All(row => row[column].Length == 0))
            intercept = null;
        char mark = DecimalMark(intercept is null ? [slope] : [slope, intercept.Value]);
        double[] slopes = ReadNumbers(slope, mark);
        double[]? intercepts = intercept is null ? null : ReadNumbers(intercept.Value, mark);
        if (Column(ScoresCsv.FeatureHeading) is { } feature)
            return ExternalScores.FromNames(Distinct(feature, row => ReadName(row, feature)), slopes, intercepts);

        int index = Column(ScoresCsv.IndexHeading) ?? throw NoHeader();
        int[] slots = Distinct(index, row => ReadSlot(row, index));
        int[] order = [.. Enumerable.Range(0, slots.Length).OrderBy(row => slots[row])];
        return ExternalScores.FromIndices(
            order.Select(row => slopes[row]), intercepts is null ? null : order.Select(row => intercepts[row]));
    }

    private string ReadName(Row row, int column) =>
        row[column].Length > 0 ? ScoresCsv.Unescape(row[column]) : throw Error(row.Line, "the feature has no name.");

    private int ReadSlot(Row row, int column)
    {
        const NumberStyles Style = NumberStyles.Number & ~NumberStyles.AllowThousands;
        if (int.TryParse(row[column], Style, CultureInfo.InvariantCulture, out int slot) && slot >= 0
            && slot < _rows.Length)
            return slot;
        throw Error(row.Line, Invariant(
            $"the index '{row[column]}' is not one of 0 to {_rows.Length - 1}. Count from 0, and list every feature."));
    }

    private int? Column(string heading)
    {
        int[] matches =
            [.. Enumerable.Range(0, _header.Cells.Length)
                .Where(i => Cells.NameKey(_header[i]) == Cells.NameKey(heading))];
        return matches switch
        {
            [] => null,
            [int only] => only,
            _ => throw Error(_header.Line, $"there are several columns '{heading}'. Keep one."),
        };
    }

    private T[] Distinct<T>(int column, Func<Row, T> read)
        where T : notnull
    {
        var firstLines = new Dictionary<T, int>();
        return Array.ConvertAll(_rows, row => read(row) is var key && firstLines.TryAdd(key, row.Line)
            ? key
            : throw Error(row.Line, Invariant(
                $"'{row[column]}' already has a score on line {firstLines[key]}. Keep one of them.")));
    }

    private char DecimalMark(int[] columns)
    {
        var evidence = new DecimalEvidence();
        foreach (Row row in _rows)
        {
            foreach (int column in columns)
                evidence.Add(row[column], row.Line, column);
        }

        return evidence.FirstMark ?? (evidence.Doubt(_delimiter) is { } doubt
            ? throw Error(doubt.Line, $"'{doubt.Text}' could have decimals or grouped thousands. "
                + "Add a decimal, or remove the separator.")
            : '.');
    }

    private double[] ReadNumbers(int column, char mark) => Array.ConvertAll(_rows, row =>
        Numbers.TryParseUngrouped(row[column], mark, out double value)
            ? value
            : throw Error(row.Line, $"the {_header[column]} '{row[column]}' is not a finite number written as "
                + $"-1234{mark}5, like the file's others. Correct it, or remove the line."));

    private InvalidDataException NoHeader() =>
        new($"{_path} has no header line with the columns 'feature' (or 'index') and 'slope'.");

    private InvalidDataException Error(int line, string message) => FileLimits.Error(_path, line, message);

    private sealed record Row(int Line, string[] Cells)
    {
        public string this[int column] => column < Cells.Length ? Cells[column] : "";
    }
}
