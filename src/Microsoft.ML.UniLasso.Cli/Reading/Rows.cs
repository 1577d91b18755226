using Microsoft.ML.UniLasso.Files;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>One pass over a table's rows. It skips blank ones and refuses those that do not fit the header.</summary>
internal sealed class Rows : IDisposable
{
    private readonly Table _table;
    private readonly IRecords _records;
    private readonly int _fewestCells;

    // The lines of the empty rows that were read past, then that of the filled row which the reader is on.
    private readonly Queue<int> _comingLines = new();
    private int _cellCount;

    // A note is too short for a row, which is an error unless only notes follow it.
    private ToolException? _shortNote;

    public Rows(Table table)
    {
        _table = table;
        _fewestCells = table.NamedColumns.LastOrDefault() + 1;
        _records = table.Source.Open();
        if (table.Source.Layout.HasHeader)
            _records.MoveNext();
    }

    /// <summary>The line of the file on which the current row starts.</summary>
    public int Line { get; private set; }

    /// <summary>Whether the current row has only empty cells.</summary>
    public bool IsEmpty => _cellCount == 0;

    /// <summary>Whether the current row is only some words in its first cell, as a footnote is.</summary>
    public bool IsNote => _fewestCells > 1 && IsEmptyFrom(1) && this[0].ContainsAny(' ', '#', '*')
        && this[0].ToString().Any(char.IsLetter) && Dates.Parse(this[0]) is null;

    /// <summary>Whether the current row lacks cells, which only a note may.</summary>
    public bool IsShort => _cellCount < _fewestCells;

    /// <summary>A cell's content, which is valid until the next row.</summary>
    public ReadOnlySpan<char> this[int column] => column < _cellCount ? _records[column] : [];

    public bool MoveNext()
    {
        if (_comingLines.Count == 0 && !ReadFilledRecord())
            return false;
        Line = _comingLines.Dequeue();
        _cellCount = _comingLines.Count > 0 ? 0 : _records.Count;
        if (IsEmpty)
            return true;
        if (IsShort && IsNote)
            _shortNote ??= WrongCellCount();
        else if (_shortNote is not null && !IsNote)
            throw _shortNote;
        else if (IsShort || !IsEmptyFrom(_table.Names.Count))
            throw WrongCellCount();
        return true;
    }

    public bool IsMissing(int column) => _table.IsMissing(this[column], column);

    /// <summary>A cell's text; empty if it is missing.</summary>
    public string Text(int column) => IsMissing(column) ? "" : Cells.Text(this[column]);

    /// <summary>A cell's number, without its unit; NaN if it is missing.</summary>
    public double Number(int column, char decimalMark)
    {
        ReadOnlySpan<char> content = this[column];
        if (_table.IsMissing(content, column))
            return double.NaN;
        return Amounts.Parse(content, decimalMark) ?? throw Refuse(column, "is not a number");
    }

    public ToolException Refuse(int column, string reason) =>
        new($"{_table.Place(Line, column)}: {Quote(this[column].ToString())} {reason}.");

    public void Dispose() => _records.Dispose();

    private bool ReadFilledRecord()
    {
        while (_records.MoveNext())
        {
            _table.Feedback.Cancellation.ThrowIfCancellationRequested();
            if (_table.ExcludedLines.Contains(_records.Line))
                continue;
            _cellCount = _records.Count;
            if (_records.Line == _table.Source.Layout.FirstLine + 1 && IsRule())
                continue;
            bool isFilled = !IsEmptyFrom(0);
            if (isFilled || (_table.Options.KeepsEmptyRows && !IsShort))
                _comingLines.Enqueue(_records.Line);
            if (isFilled)
                return true;
        }

        _comingLines.Clear();
        return false;
    }

    /// <summary>Markdown and database shells draw a line of dashes below the header.</summary>
    private bool IsRule()
    {
        string[] cells = [.. Enumerable.Range(0, _cellCount).Select(column => this[column].ToString())];
        return cells.Any(cell => cell.Contains("---", StringComparison.Ordinal))
            && cells.Count(cell => cell.Length > 0) >= Math.Min(_cellCount, _table.NamedColumns.Count())
            && !cells.Any(cell => cell.AsSpan().ContainsAnyExcept("-+: "));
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

    private ToolException WrongCellCount()
    {
        bool hasQuote = Enumerable.Range(0, _cellCount).Any(column => this[column].ContainsAny('"', '\n'));
        string remedy = IsShort ? "Complete or remove that line."
            : _table.Source.Delimiter is null ? "Name its last columns, or remove those cells."
            : "Put cells that contain the delimiter in quotes.";
        return new ToolException(
            $"{_table.FileName}, {_table.Line(Line)}: the row that starts with {Quote(this[0].ToString())} has "
            + $"{Count(_cellCount, "cell")}, but the header has {_table.Names.Count}. {remedy}"
            + (hasQuote
                ? " Double each quote inside a quoted cell, or pass --quote none if all quotes are text."
                : ""));
    }
}
