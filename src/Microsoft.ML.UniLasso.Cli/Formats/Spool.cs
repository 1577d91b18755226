using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Formats;

/// <summary>
/// Records in a temporary file, for a table that would be slow to decode on every pass. Each is its line, its number of
/// cells, the end of each cell, and their characters. All read back as wide as the widest.
/// </summary>
internal sealed class Spool(Scratch scratch, string name, Feedback feedback)
{
    private const int RecordsPerReport = 256;

    private readonly FileStream _file = scratch.CreateFile();
    private readonly List<int> _ends = [];
    private readonly List<char> _characters = [];
    private int _width;
    private int _count;

    /// <summary>Adds a cell to the record that is being written.</summary>
    public void Add(ReadOnlySpan<char> cell)
    {
        _characters.AddRange(Cells.Trim(cell));
        _ends.Add(_characters.Count);
    }

    public void EndRecord(int line)
    {
        FileLimits.CheckColumns(_ends.Count, name, line);
        int filled = _characters.Count == 0 ? 0 : _ends.IndexOf(_characters.Count) + 1;
        _width = Math.Max(_width, filled);
        _file.Write(MemoryMarshal.AsBytes<int>([line, filled]));
        _file.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_ends)[..filled]));
        _file.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_characters)));
        _ends.Clear();
        _characters.Clear();
        _count++;
        Report(_count);
    }

    public IRecords Open(int firstLine = 0)
    {
        _file.Flush();
        return new Reader(this, firstLine);
    }

    private void Report(int records)
    {
        if (records % RecordsPerReport == 0)
            feedback.Reading(name, records);
    }

    private sealed class Reader(Spool spool, int firstLine) : IRecords
    {
        private readonly BufferedStream _stream = new(TextFile.OpenShared(spool._file.Name), 1 << 16);
        private readonly int[] _ends = new int[spool._width + 1];
        private char[] _characters = [];
        private int _filled;
        private int _read;

        public int Line { get; private set; }

        public int Count => spool._width;

        public ReadOnlySpan<char> this[int column] =>
            column < _filled ? _characters.AsSpan(_ends[column].._ends[column + 1]) : [];

        public bool MoveNext()
        {
            Span<int> head = stackalloc int[2];
            while (_read < spool._count)
            {
                _stream.ReadExactly(MemoryMarshal.AsBytes(head));
                (Line, _filled) = (head[0], head[1]);
                _stream.ReadExactly(MemoryMarshal.AsBytes(_ends.AsSpan(1, _filled)));
                if (_characters.Length < _ends[_filled])
                    _characters = new char[2 * _ends[_filled]];
                _stream.ReadExactly(MemoryMarshal.AsBytes(_characters.AsSpan(0, _ends[_filled])));
                _read++;
                spool.Report(_read);
                if (Line >= firstLine)
                    return true;
            }

            return false;
        }

        public void Dispose() => _stream.Dispose();
    }
}
