using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Microsoft.VisualBasic.FileIO;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>Reads <see cref="ExternalScores"/> from CSV, also as spreadsheets and R save it again.</summary>
internal sealed partial class ScoresCsvReader
{
    private static readonly string[] s_delimiters = [",", ";", "\t", "|"];

    private readonly string _path;
    private readonly string _delimiter;
    private readonly Row _header;
    private readonly Row[] _rows;

    private ScoresCsvReader(string path)
    {
        _path = path;
        (int Number, string Text)[] lines = [.. LineBreak().Split(Decode(File.ReadAllBytes(path)))
            .Select((text, index) => (Number: index + 1, Text: text))
            .Where(line => !string.IsNullOrWhiteSpace(line.Text))];

        // Titles and notes may stand above the header.
        (int first, _delimiter) = Enumerable.Range(0, lines.Length)
            .SelectMany(_ => s_delimiters, (index, delimiter) => (index, delimiter))
            .FirstOrDefault(candidate => IsHeader(lines[candidate.index].Text, candidate.delimiter));
        if (_delimiter is null)
            throw new InvalidDataException($"{path} has no header line with the columns 'feature' (or 'index') and 'slope'.");

        Row[] rows = Parse(lines[first..]);
        _header = rows[0];
        _rows = [.. rows.Skip(1).Where(row => row.Cells.Any(cell => cell.Length > 0))];
        if (_rows.Length == 0)
            throw Error(_header.Line, "there are no scores below this header.");
        int width = Array.FindLastIndex(_header.Cells, cell => cell.Length > 0) + 1;
        if (_rows.FirstOrDefault(row => row.Cells.Skip(width).Any(cell => cell.Length > 0)) is { } wide)
            throw Error(wide.Line, "there are more cells than the header has. Put quotes around a name or number that contains the separator.");
    }

    public static ExternalScores Load(string path) => new ScoresCsvReader(path).ReadScores();

    private string Decode(byte[] bytes)
    {
        // A byte-order mark overrides this. Without one, UTF-16 shows in the zero bytes of the header.
        Encoding encoding = bytes switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] => Encoding.Unicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : LegacyEncoding(bytes),
        };
        using var reader = new StreamReader(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    /// <summary>What spreadsheets on Windows write. A name from another code page matches no feature, so the guess cannot go unnoticed.</summary>
    private Encoding LegacyEncoding(byte[] bytes)
    {
        const char Invalid = '\uFFFD';
        string text = Encoding.UTF8.GetString(bytes);
        if (text.All(c => char.IsAscii(c) || c == Invalid))
            return CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        int line = LineBreak().Count(text[..text.IndexOf(Invalid, StringComparison.Ordinal)]) + 1;
        throw Error(line, "this line is not UTF-8, as other text in the file is. Save it all as UTF-8.");
    }

    private static bool IsHeader(string line, string delimiter)
    {
        string[] cells = [.. line.Split(delimiter).Select(cell => cell.Trim().Trim('"').Trim().ToLowerInvariant())];
        return cells.Contains(ScoresCsv.SlopeHeading) && (cells.Contains(ScoresCsv.FeatureHeading) || cells.Contains(ScoresCsv.IndexHeading));
    }

    private Row[] Parse((int Number, string Text)[] lines)
    {
        using var parser = new TextFieldParser(new StringReader(string.Join('\n', lines.Select(line => line.Text)))) { Delimiters = [_delimiter] };
        var rows = new List<Row>();
        while (!parser.EndOfData)
        {
            int line = lines[parser.LineNumber - 1].Number;
            try
            {
                rows.Add(new Row(line, parser.ReadFields()!));
            }
            catch (MalformedLineException)
            {
                throw Error(line, "a quotation mark is not closed. Inside quotes, write it twice.");
            }
        }

        return [.. rows];
    }

    private ExternalScores ReadScores()
    {
        int slope = Column(ScoresCsv.SlopeHeading)!.Value;
        int? intercept = Column(ScoresCsv.InterceptHeading) is { } column && _rows.Any(row => row[column].Length > 0) ? column : null;
        char mark = DecimalMark(intercept is null ? [slope] : [slope, intercept.Value]);
        double[] slopes = Numbers(slope, mark);
        double[]? intercepts = intercept is null ? null : Numbers(intercept.Value, mark);
        if (Column(ScoresCsv.FeatureHeading) is { } feature)
            return ExternalScores.FromNames(Distinct(feature, row => ReadName(row, feature)), slopes, intercepts);

        int index = Column(ScoresCsv.IndexHeading) ?? throw Error(_header.Line, "there is no column 'feature' or 'index'.");
        int[] slots = Distinct(index, row => ReadSlot(row, index));
        int[] order = [.. Enumerable.Range(0, slots.Length).OrderBy(row => slots[row])];
        return ExternalScores.FromIndices(order.Select(row => slopes[row]), intercepts is null ? null : order.Select(row => intercepts[row]));
    }

    private string ReadName(Row row, int column) =>
        row[column].Length > 0 ? ScoresCsv.Unescape(row[column]) : throw Error(row.Line, "the feature has no name.");

    private int ReadSlot(Row row, int column) =>
        int.TryParse(row[column], NumberStyles.Number & ~NumberStyles.AllowThousands, CultureInfo.InvariantCulture, out int slot) && slot >= 0 && slot < _rows.Length
            ? slot
            : throw Error(row.Line, Invariant($"the index '{row[column]}' is not one of 0 to {_rows.Length - 1}. Count from 0, and list every feature."));

    private int? Column(string heading)
    {
        int[] matches = [.. Enumerable.Range(0, _header.Cells.Length).Where(i => _header[i].Equals(heading, StringComparison.OrdinalIgnoreCase))];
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
            : throw Error(row.Line, Invariant($"'{row[column]}' already has a score on line {firstLines[key]}. Keep one of them.")));
    }

    /// <summary>The file's one decimal mark, taken from the first number that cannot be read as grouped thousands.</summary>
    private char DecimalMark(int[] columns)
    {
        (int Line, string Text)[] marked =
            [.. _rows.SelectMany(_ => columns, (row, column) => (row.Line, Text: row[column])).Where(cell => cell.Text.AsSpan().ContainsAny('.', ','))];
        if (marked.FirstOrDefault(cell => !GroupedThousands().IsMatch(cell.Text)).Text is { } plain)
            return plain.Contains('.', StringComparison.Ordinal) ? '.' : ',';
        // Semicolons separate cells where a point groups thousands.
        return marked.FirstOrDefault(cell => _delimiter == ";" || cell.Text.Contains(',', StringComparison.Ordinal)) is (int line, { } text)
            ? throw Error(line, $"'{text}' could have decimals or grouped thousands. Add a decimal, or remove the separator.")
            : '.';
    }

    private double[] Numbers(int column, char mark)
    {
        var format = new NumberFormatInfo { NumberDecimalSeparator = mark.ToString() };
        return Array.ConvertAll(_rows, row =>
            double.TryParse(row[column].Replace('\u2212', '-'), NumberStyles.Float, format, out double value) && double.IsFinite(value)
                ? value
                : throw Error(row.Line, $"the {_header[column]} '{row[column]}' is not a finite number written as -1234{mark}5, like the file's others. "
                    + "Correct it, or remove the line."));
    }

    private InvalidDataException Error(int line, string message) => new(Invariant($"{_path}, line {line}: {message}"));

    [GeneratedRegex("\r\n?|\n")]
    private static partial Regex LineBreak();

    [GeneratedRegex("^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex GroupedThousands();

    private sealed record Row(int Line, string[] Cells)
    {
        public string this[int column] => column < Cells.Length ? Cells[column] : "";
    }
}
