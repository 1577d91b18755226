using System.IO.Compression;
using System.Text;

namespace Microsoft.ML.UniLasso.Files;

/// <summary>A file as text that can be read many times: unpacked if it is gzip, and decoded.</summary>
internal sealed class TextFile
{
    // A non-character stands in for undecodable bytes, because U+FFFD does occur in real files.
    private const char Undecodable = '\uFFFF';
    private const int Windows1252 = 1252;

    private readonly string _path;
    private readonly bool _isGzip;
    private Encoding _encoding;

    /// <param name="path">The file.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="encoding">Its encoding, if known. A byte-order mark overrides it.</param>
    public TextFile(string path, string name, Encoding? encoding)
    {
        _path = path;
        Name = name;
        _isGzip = ReadStart() is [0x1F, 0x8B, ..];
        Start = ReadStart();
        DeclaredEncoding = ReadByteOrderMark(Start) ?? encoding ?? GuessUtf16(Start);
        _encoding = DeclaredEncoding ?? Encoding.UTF8;
    }

    public string Name { get; }

    /// <summary>The first bytes, unpacked.</summary>
    public byte[] Start { get; }

    /// <summary>The encoding that the caller named or that the first bytes show.</summary>
    public Encoding? DeclaredEncoding { get; }

    /// <summary>Is given the number of lines read so far, now and then. It may throw to stop the reading.</summary>
    public Action<int>? OnProgress { get; init; }

    /// <summary>Opens a file even if a spreadsheet has it open.</summary>
    public static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    public static InvalidDataException DamagedGzip(string name) =>
        new($"{name} is a damaged or incomplete gzip file. Copy or pack it again.");

    public LineReader Open()
    {
        var marking = (Encoding)_encoding.Clone();
        marking.DecoderFallback = new DecoderReplacementFallback($"{Undecodable}");
        var text = new StreamReader(OpenBytes(), marking, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16);
        return new LineReader(text, Name, OnProgress);
    }

    /// <summary>
    /// Reads the file once, to check its encoding. One that declares none and has no UTF-8 beyond ASCII falls back to
    /// Windows-1252, which spreadsheets on Windows write.
    /// </summary>
    /// <param name="remedy">What the error advises if the text has no one encoding.</param>
    /// <returns>The first line that needed the fallback; null if none did.</returns>
    public int? SettleEncoding(string remedy)
    {
        using LineReader lines = Open();
        int? badLine = null;
        bool hasDecodedAccents = false;
        while (lines.ReadLine() is { } line)
        {
            hasDecodedAccents |= line.AsSpan().ContainsAnyInRange('\u0080', (char)(Undecodable - 1));
            if (line.Contains(Undecodable))
                badLine ??= lines.Count;
        }

        if (badLine is null)
            return null;
        if (DeclaredEncoding is not null || hasDecodedAccents)
        {
            string encoding = _encoding.WebName.ToUpperInvariant();
            throw FileLimits.Error(Name, badLine.Value, $"this line is not {encoding}, as the others are. {remedy}");
        }

        _encoding = CodePagesEncodingProvider.Instance.GetEncoding(Windows1252)!;
        return badLine;
    }

    private static Encoding? ReadByteOrderMark(byte[] start) => start switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>In UTF-16, Latin letters, digits and delimiters each have one zero byte, always on one side.</summary>
    private static Encoding? GuessUtf16(byte[] start)
    {
        bool IsMostlyZero(int side) =>
            start.Where((value, index) => index % 2 == side && value == 0).Count() > start.Length / 4;
        return (IsMostlyZero(0), IsMostlyZero(1)) switch
        {
            (false, true) => Encoding.Unicode,
            (true, false) => Encoding.BigEndianUnicode,
            _ => null,
        };
    }

    private Stream OpenBytes() =>
        _isGzip ? new GZipStream(OpenShared(_path), CompressionMode.Decompress) : OpenShared(_path);

    private byte[] ReadStart()
    {
        using Stream stream = OpenBytes();
        var start = new byte[512];
        try
        {
            return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }
        catch (InvalidDataException)
        {
            throw DamagedGzip(Name);
        }
    }
}
