using System.Text;

namespace Microsoft.ML.UniLasso.Files;

/// <summary>Why a quote that starts a cell may not be meant as one.</summary>
internal enum StrayQuote
{
    /// <summary>Nothing closes it, or only a quote in a later row. It is read as text.</summary>
    NotClosed,

    /// <summary>It starts either a cell of two lines or a row like the next one. It is read as a quote.</summary>
    Ambiguous,
}

/// <summary>
/// Prepares text for Sep, to which every quote opens or closes a quoted part, so that a stray one would run rows
/// together. Quotes that are text become <see cref="LiteralQuote"/>, and delimiting runs of spaces become one tab.
/// </summary>
internal sealed class QuoteFilter(LineReader lines, CsvDialect dialect, Action<int, StrayQuote>? onStrayQuote)
    : TextReader
{
    /// <summary>A non-character, which Unicode reserves for use inside a program.</summary>
    public const char LiteralQuote = '\uFDD0';

    private readonly bool _isSpaced = dialect.Delimiter == ' ';

    // Lines that were read in search of a closing quote; those before _firstAhead are used up.
    private readonly List<string> _ahead = [];
    private int _firstAhead;
    private string _lastFilledRecord = "";
    private string _record = "";
    private int _given;

    public char Delimiter => _isSpaced ? '\t' : dialect.Delimiter;

    private int Line => lines.Count - (_ahead.Count - _firstAhead);

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int written = 0;
        while (written < buffer.Length && (_given < _record.Length || TakeRecord()))
        {
            int length = Math.Min(buffer.Length - written, _record.Length - _given);
            _record.AsSpan(_given, length).CopyTo(buffer[written..]);
            written += length;
            _given += length;
        }

        return written;
    }

    protected override void Dispose(bool disposing)
    {
        lines.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>The first quote that is not doubled; -1 if there is none.</summary>
    private static int FindSingleQuote(string line, int start)
    {
        int quote = line.IndexOf('"', start);
        while (quote >= 0 && quote + 1 < line.Length && line[quote + 1] == '"')
            quote = line.IndexOf('"', quote + 2);
        return quote;
    }

    private bool TakeRecord()
    {
        if (TakeLine() is not { } line)
            return false;
        _record = (_isSpaced || line.Contains('"') ? Rewrite(line) : line) + "\n";
        _given = 0;
        if (!LineReader.IsBlank(line))
            _lastFilledRecord = _record;
        return true;
    }

    private string? TakeLine()
    {
        if (_firstAhead == _ahead.Count)
        {
            _ahead.Clear();
            _firstAhead = 0;
            return lines.ReadLine();
        }

        _firstAhead++;
        return _ahead[_firstAhead - 1];
    }

    private string? PeekLine(int distance)
    {
        if (_firstAhead + distance == _ahead.Count && lines.ReadLine() is { } line)
            _ahead.Add(line);
        return _firstAhead + distance < _ahead.Count ? _ahead[_firstAhead + distance] : null;
    }

    /// <summary>The record that starts with a line. It takes the further lines that its quoted cells span.</summary>
    private string Rewrite(string line)
    {
        var record = new StringBuilder(line.Length);
        int position = 0;
        while (true)
        {
            position = SkipPadding(line, position);
            bool opens = dialect.Quoting != Quoting.None && line.AsSpan(position) is ['"', ..];
            int end = EndOfUnquoted(line, position);
            if (opens && FindClosingQuote(line, position, record) is var (furtherLines, closing))
            {
                for (int i = 0; i < furtherLines; i++)
                {
                    record.Append(line.AsSpan(position)).Append('\n');
                    (line, position) = (TakeLine()!, 0);
                }

                record.Append(line.AsSpan(position..(closing + 1)));
                end = EndOfUnquoted(line, closing);
            }
            else
            {
                ReadOnlySpan<char> cell = line.AsSpan(position..end);
                if (opens && cell.Count('"') == 1)
                    onStrayQuote?.Invoke(Line, StrayQuote.NotClosed);
                record.Append(cell).Replace('"', LiteralQuote, record.Length - cell.Length, cell.Length);
            }

            if (record.Length > FileLimits.LongestRow)
                throw FileLimits.Error(lines.Name, Line, "the row that ends here is longer than the limit.");
            if (end == line.Length || (_isSpaced && SkipPadding(line, end) == line.Length))
                return record.ToString();
            record.Append(Delimiter);
            position = end + 1;
        }
    }

    private int SkipPadding(string line, int position)
    {
        while (position < line.Length && Cells.IsPadding(line[position]) && (_isSpaced || line[position] != Delimiter))
            position++;
        return position;
    }

    private int EndOfUnquoted(string line, int start)
    {
        int length = line.AsSpan(start).IndexOfAny(dialect.Delimiter, Delimiter);
        return length < 0 ? line.Length : start + length;
    }

    /// <summary>Where the cell that a quote opens ends: so many lines on, at this position. Null if nowhere.</summary>
    private (int FurtherLines, int Position)? FindClosingQuote(string line, int opening, StringBuilder cellsBefore)
    {
        string last = line;
        int further = 0;
        long length = line.Length;
        int closing = FindSingleQuote(line, opening + 1);
        while (closing < 0 && length <= FileLimits.LongestRow && PeekLine(further) is { } next)
        {
            last = next;
            further++;
            length += next.Length + 1;
            closing = FindSingleQuote(next, 0);
        }

        if (closing < 0 || !Cells.Trim(last.AsSpan((closing + 1)..EndOfUnquoted(last, closing))).IsEmpty)
            return null;
        bool swallowsRows = further > 0 && dialect.Quoting == Quoting.Detect
            && AreRows([cellsBefore + line[opening..], .. _ahead.GetRange(_firstAhead, further)]);
        return swallowsRows ? null : (further, closing);
    }

    /// <summary>Whether the lines that a quoted cell would span are rows of their own.</summary>
    private bool AreRows(string[] spanned)
    {
        string[][] rows = [.. spanned.Where(line => !LineReader.IsBlank(line)).Select(line => Split(line))];
        string unquoted = string.Concat(_lastFilledRecord.Split('"').Where((_, part) => part % 2 == 0));
        int width = unquoted.AsSpan().Count(Delimiter) + 1;
        if (width == 1 || rows.Length < 2 || rows.Any(row => row.Length != width))
            return false;

        // Prose has commas, but hardly tabs, and hardly the same number of commas in line after line.
        if (dialect.Delimiter == '\t' || rows.Length > 2)
            return true;
        (bool First, bool Second)[] areNumbers = [.. rows[0].Zip(rows[1])
            .Where(pair => pair.First.Length > 0 && pair.Second.Length > 0)
            .Select(pair => (Numbers.TryParse(pair.First, '.', out _), Numbers.TryParse(pair.Second, '.', out _)))];
        if (areNumbers.Any(pair => pair.First != pair.Second))
            return false;
        if (areNumbers.Any(pair => pair.First))
            return true;
        onStrayQuote?.Invoke(Line, StrayQuote.Ambiguous);
        return false;
    }

    private string[] Split(string line) => line.Split(
        [dialect.Delimiter, Delimiter],
        _isSpaced ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.TrimEntries);
}
