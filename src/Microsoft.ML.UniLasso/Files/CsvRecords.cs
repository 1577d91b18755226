using nietras.SeparatedValues;

namespace Microsoft.ML.UniLasso.Files;

/// <summary>The records of delimited text.</summary>
internal sealed class CsvRecords : IRecords
{
    private readonly QuoteFilter _text;
    private readonly SepReader _reader;
    private readonly string _name;
    private readonly bool _hasQuotes;
    private readonly int _linesAbove;
    private int _nextLine;

    /// <param name="lines">The text from the first record on, which is closed with this reader.</param>
    /// <param name="dialect">How it sets cells apart.</param>
    /// <param name="onStrayQuote">Is told of each quote that starts a cell and may not be meant as one.</param>
    public CsvRecords(LineReader lines, CsvDialect dialect, Action<int, StrayQuote>? onStrayQuote = null)
    {
        _name = lines.Name;
        _linesAbove = lines.Count;
        _nextLine = _linesAbove + 1;
        _hasQuotes = dialect.Quoting != Quoting.None;
        _text = new QuoteFilter(lines, dialect, onStrayQuote);
        var options = new SepReaderOptions(new Sep(_text.Delimiter)) { HasHeader = false, DisableColCountCheck = true };
        try
        {
            _reader = options.From(_text);
        }
        catch
        {
            _text.Dispose();
            throw;
        }
    }

    public int Line { get; private set; }

    public int Count { get; private set; }

    public bool StartsWithQuote => _reader.Current.Span is ['"', ..];

    public ReadOnlySpan<char> this[int column]
    {
        get
        {
            ReadOnlySpan<char> cell = Cells.Trim(_reader.Current[column].Span);
            if (cell.Contains(QuoteFilter.LiteralQuote))
                cell = cell.ToString().Replace(QuoteFilter.LiteralQuote, '"');
            if (!_hasQuotes || cell is not ['"', .. var inner, '"'])
                return cell;
            return Cells.Trim(inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"") : inner);
        }
    }

    /// <summary>The records of a file, from a line on.</summary>
    public static CsvRecords Open(
        TextFile file, CsvDialect dialect, int firstLine, Action<int, StrayQuote> onStrayQuote)
    {
        LineReader lines = file.Open();
        for (int line = 1; line < firstLine; line++)
            lines.ReadLine();
        return new CsvRecords(lines, dialect, onStrayQuote);
    }

    public bool MoveNext()
    {
        if (!_reader.MoveNext())
            return false;

        // Sep's LineNumberFrom is wrong for the first row of a file that is read without a header.
        Line = _nextLine;
        _nextLine = _linesAbove + _reader.Current.LineNumberToExcl;
        Count = _reader.Current.ColCount;
        FileLimits.CheckColumns(Count, _name, Line);
        return true;
    }

    public void Dispose()
    {
        _reader.Dispose();
        _text.Dispose();
    }
}
