using System.Globalization;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Genomics.Formats;

/// <summary>
/// Reads a table line by line. As in PLINK, fields are separated by spaces and tabs, or by commas if the first line's
/// are. Every line must have as many fields as the first. Blank lines, and lines that begin with ##, are skipped.
/// </summary>
internal sealed class TextTable : IDisposable
{
    private const char Blanks = ' ';

    private readonly LineReader _reader;
    private readonly List<Range> _fields = [];
    private string _line = "";
    private char _separator;
    private int _width;

    /// <param name="path">The file, which may be compressed with gzip.</param>
    /// <param name="hasNames">Whether it may have accented names, so that its encoding matters.</param>
    public TextTable(string path, bool hasNames = false)
    {
        Path = path;
        if (!File.Exists(path))
            throw new FileNotFoundException($"There is no file '{path}'.", path);
        var file = new TextFile(path, $"'{path}'", encoding: null);
        if (hasNames)
            file.SettleEncoding("Save the file as UTF-8.");
        _reader = file.Open();
    }

    public string Path { get; }

    /// <summary>The current line, counted from 1.</summary>
    public int LineNumber => _reader.Count;

    public int FieldCount => _fields.Count;

    /// <summary>A field of the current line, without the blanks and quotes around it.</summary>
    public ReadOnlySpan<char> this[int field] => _line.AsSpan()[_fields[field]].Trim() switch
    {
        ['"', .. var quoted, '"'] => quoted.Trim(),
        var plain => plain,
    };

    public static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    /// <summary>Whether a field is one of the usual ways to write that a value is missing.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) => text is "" or "." or "NONE" or "#NA" or "#N/A" or "N/A"
        || text.Equals("NA", StringComparison.OrdinalIgnoreCase)
        || text.Equals("nan", StringComparison.OrdinalIgnoreCase);

    public bool MoveNext()
    {
        for (string? line = _reader.ReadLine(); line is not null; line = _reader.ReadLine())
        {
            if (LineReader.IsBlank(line) || line.StartsWith("##", StringComparison.Ordinal))
                continue;
            _line = line;
            if (_width == 0)
                SplitFirstLine();
            else
                SplitLine();
            return true;
        }

        return false;
    }

    public string[] ToArray() => [.. Enumerable.Range(0, FieldCount).Select(field => this[field].ToString())];

    /// <summary>An error about the current line. <paramref name="problem"/> goes on from "Line 3 of 'file'".</summary>
    public InvalidDataException Error(string problem) =>
        new(FormattableString.Invariant($"Line {LineNumber} of '{Path}' {problem}"));

    public void Dispose() => _reader.Dispose();

    private void SplitFirstLine()
    {
        // A .bim line may have a comma or a semicolon in a field, but its first field is followed by a blank.
        ReadOnlySpan<char> line = _line.AsSpan().Trim();
        int first = line.IndexOfAny(" \t,;");
        ReadOnlySpan<char> rest = first < 0 ? "" : line[first..].TrimStart(' ');
        _separator = rest is ['\t' or ',' or ';', ..] ? rest[0] : Blanks;
        Split(_separator);
        if (_separator == '\t' && ToArray() is [_, var second, ..] && (second == "" || second.Contains(' ')))
        {
            _separator = Blanks;
            Split(Blanks);
        }

        while (_fields.Count > 1 && this[_fields.Count - 1].IsEmpty)
            _fields.RemoveAt(_fields.Count - 1);
        _width = _fields.Count;
    }

    private void SplitLine()
    {
        Split(_separator);
        while (_fields.Count > _width && this[_fields.Count - 1].IsEmpty)
            _fields.RemoveAt(_fields.Count - 1);
        int found = _fields.Count;
        if (found != _width && _separator == '\t')
            Split(Blanks);
        if (_fields.Count != _width)
        {
            throw Error(FormattableString.Invariant($"has {found} field(s), but the first line has {_width}. ")
                + "Start the file with its header, give every line a value for each column, and write NA for none.");
        }
    }

    private void Split(char separator)
    {
        _fields.Clear();
        bool isQuoted = false;
        for (int start = 0, end = 0; end <= _line.Length; end++)
        {
            if (end < _line.Length)
            {
                char next = _line[end];
                isQuoted ^= next == '"';
                if (isQuoted || (next != separator && (separator != Blanks || next != '\t')))
                    continue;
            }

            if (end > start || separator != Blanks)
                _fields.Add(start..end);
            start = end + 1;
        }
    }
}
