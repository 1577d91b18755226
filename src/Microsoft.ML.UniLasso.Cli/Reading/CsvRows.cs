using nietras.SeparatedValues;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>One pass over a table's rows. It skips blank ones and refuses those that do not fit the header.</summary>
internal sealed class CsvRows : IDisposable
{
    private readonly CsvTable _table;
    private readonly SepReader _reader;
    private readonly CancellationToken _cancellation;
    private readonly int _linesAbove;
    private readonly int _fewestCells;

    // The lines of the empty rows that were read past, then that of the filled row which the reader is on.
    private readonly Queue<int> _comingLines = new();
    private int _cellCount;

    public CsvRows(CsvTable table, TextFile file, CsvLayout layout)
    {
        _table = table;
        _cancellation = file.Cancellation;
        _linesAbove = layout.HeaderLine - 1;
        _fewestCells = table.NamedColumns.LastOrDefault() + 1;

        var text = file.Open();
        for (int i = 0; i < _linesAbove; i++)
            text.ReadLine();
        _reader = Cells.Split(text, layout.Delimiter);
        _reader.MoveNext();
    }

    /// <summary>The line of the file on which the current row starts.</summary>
    public int Line { get; private set; }

    /// <summary>Whether the current row has only empty cells.</summary>
    public bool IsEmpty => _cellCount == 0;

    /// <summary>A cell's content, which is valid until the next row.</summary>
    public ReadOnlySpan<char> this[int column] => column < _cellCount ? Cells.Content(_reader.Current[column].Span) : [];

    public bool MoveNext()
    {
        if (_comingLines.Count == 0 && !ReadFilledRecord())
            return false;
        Line = _comingLines.Dequeue();
        _cellCount = _comingLines.Count > 0 ? 0 : _reader.Current.ColCount;
        if (IsEmpty)
            return true;
        CheckQuotes();
        return _cellCount >= _fewestCells && IsEmptyFrom(_table.Names.Count) ? true : throw WrongCellCount();
    }

    public bool IsMissing(int column) => _table.IsMissing(this[column]);

    /// <summary>A cell's text; empty if it is missing.</summary>
    public string Text(int column) => IsMissing(column) ? "" : Cells.Text(this[column]);

    /// <summary>A cell's number; NaN if it is missing.</summary>
    public double Number(int column, char decimalMark)
    {
        var content = this[column];
        if (_table.IsMissing(content))
            return double.NaN;
        return Numbers.TryParse(content, decimalMark, out double value) ? value : throw Refuse(column, "is not a number");
    }

    public ToolException Refuse(int column, string reason) => new($"{_table.Place(Line, column)}: {Quote(this[column].ToString())} {reason}.");

    public void Dispose() => _reader.Dispose();

    private bool ReadFilledRecord()
    {
        while (ReadRecord())
        {
            _cancellation.ThrowIfCancellationRequested();
            _cellCount = _reader.Current.ColCount;
            bool isFilled = !IsEmptyFrom(0);
            if (isFilled || (_table.Options.KeepsEmptyRows && _cellCount >= _fewestCells))
                _comingLines.Enqueue(_linesAbove + _reader.Current.LineNumberFrom);
            if (isFilled)
                return true;
        }

        _comingLines.Clear();
        return false;
    }

    private bool ReadRecord()
    {
        int line = _linesAbove + _reader.Current.LineNumberToExcl;
        try
        {
            return _reader.MoveNext();
        }
        catch (NotSupportedException)
        {
            throw new ToolException($"{_table.FileName}, line {line}: the row is too long to read. Look for a quote that is never closed.");
        }
    }

    private bool IsEmptyFrom(int first)
    {
        for (int column = first; column < _cellCount; column++)
        {
            if (!this[column].IsEmpty)
                return false;
        }

        return true;
    }

    private void CheckQuotes()
    {
        var row = _reader.Current;
        if (!row.Span.Contains('"'))
            return;
        for (int column = 0; column < Math.Min(_cellCount, _table.Names.Count); column++)
        {
            if (Cells.HasStrayQuote(row[column].Span, _table.Delimiter))
                throw new ToolException($"{_table.Place(Line, column)}: a quote is not closed. Put the cell in quotes, and double each quote inside it.");
        }
    }

    private ToolException WrongCellCount() => new(
        $"{_table.FileName}, line {Line}: the row that starts with {Quote(this[0].ToString())} has {Count(_cellCount, "cell")}, but the header has {_table.Names.Count}. "
        + (_cellCount < _fewestCells ? "Complete or remove that line." : "Put cells that contain the delimiter in quotes."));
}
