using System.Buffers;
using System.Text;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Files;

/// <summary>Splits text into lines, within <see cref="FileLimits"/>.</summary>
/// <param name="text">The text, which is closed with this reader.</param>
/// <param name="name">What messages call the file.</param>
/// <param name="onProgress">
/// Is given the number of lines so far, now and then. It may throw to stop the reading.
/// </param>
internal sealed class LineReader(TextReader text, string name, Action<int>? onProgress) : IDisposable
{
    private static readonly SearchValues<char> NoContent = SearchValues.Create(" \t,;|\"\0\u00A0\uFEFF");

    private readonly char[] _buffer = new char[1 << 15];
    private int _start;
    private int _end;
    private bool _followsCarriageReturn;
    private long _excessBlankLines;
    private long _excessBlankCharacters;

    public string Name => name;

    /// <summary>The number of lines that have been read.</summary>
    public int Count { get; private set; }

    public static bool IsBlank(string line) => !line.AsSpan().ContainsAnyExcept(NoContent);

    /// <summary>The next line without its end; null after the last.</summary>
    public string? ReadLine()
    {
        if (_followsCarriageReturn && Fill() && _buffer[_start] == '\n')
            _start++;
        _followsCarriageReturn = false;

        StringBuilder? earlier = null;
        while (Fill())
        {
            ReadOnlySpan<char> rest = _buffer.AsSpan(_start.._end);
            int lineEnd = rest.IndexOfAny('\r', '\n');
            ReadOnlySpan<char> part = lineEnd < 0 ? rest : rest[..lineEnd];
            CheckLength((earlier?.Length ?? 0) + part.Length);
            if (lineEnd >= 0)
            {
                _start += lineEnd + 1;
                _followsCarriageReturn = rest[lineEnd] == '\r';
                return Counted(earlier is null ? part.ToString() : earlier.Append(part).ToString());
            }

            earlier ??= new StringBuilder();
            earlier.Append(part);
            _start = _end;
        }

        return earlier is null ? null : Counted(earlier.ToString());
    }

    public void Dispose() => text.Dispose();

    private bool Fill()
    {
        if (_start < _end)
            return true;
        onProgress?.Invoke(Count);
        _start = 0;
        try
        {
            _end = text.Read(_buffer);
        }
        catch (InvalidDataException)
        {
            throw TextFile.DamagedGzip(name);
        }

        return _end > 0;
    }

    private void CheckLength(int length)
    {
        if (length > FileLimits.LongestRow)
        {
            throw FileLimits.Error(name, Count + 1, Invariant(
                $"the line is longer than the limit of {FileLimits.LongestRow:N0} characters. Is the file a table?"));
        }
    }

    private string Counted(string line)
    {
        Count++;
        int sign = IsBlank(line) ? 1 : -1;
        _excessBlankLines += sign;
        _excessBlankCharacters += sign * line.Length;
        string? limit =
            _excessBlankLines > FileLimits.MostBlankLines ? Invariant($"{FileLimits.MostBlankLines:N0} lines")
            : _excessBlankCharacters > FileLimits.MostBlankCharacters
                ? Invariant($"{FileLimits.MostBlankCharacters:N0} characters")
                : null;
        return limit is null
            ? line
            : throw FileLimits.Error(name, Count, $"blank lines have passed the limit of {limit}. Remove them.");
    }
}
