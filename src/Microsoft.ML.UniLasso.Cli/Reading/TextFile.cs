using System.IO.Compression;
using System.Text;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>A file as text that can be read many times: unpacked if it is gzip, and decoded.</summary>
internal sealed class TextFile : IDisposable
{
    // A non-character stands in for undecodable bytes, because U+FFFD does occur in real files.
    private const char Undecodable = '\uFFFF';
    private const int BufferSize = 1 << 16;
    private const int Windows1252 = 1252;

    private readonly string _path;
    private readonly FileStream? _spool;
    private readonly bool _isGzip;
    private readonly Encoding _encoding;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public TextFile(string path, Encoding? encoding, Action<string> warn, CancellationToken cancellation)
    {
        Name = path == "-" ? "standard input" : path;
        Cancellation = cancellation;
        _spool = SpoolIfPipe(path, cancellation);
        _path = _spool?.Name ?? path;
        try
        {
            _isGzip = ReadStart() is [0x1F, 0x8B, ..];
            _encoding = ChooseEncoding(encoding, warn);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>What messages call the file.</summary>
    public string Name { get; }

    public CancellationToken Cancellation { get; }

    public static Encoding? FindEncoding(string nameOrCodePage)
    {
        string name = nameOrCodePage.ToUpperInvariant() switch { "UTF8" => "utf-8", "UTF16" => "utf-16", _ => nameOrCodePage };
        try
        {
            return int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out int codePage)
                ? Encoding.GetEncoding(codePage)
                : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public StreamReader Open() => Open(_encoding);

    public void Dispose() => _spool?.Dispose();

    /// <summary>A pipe can be read only once, so it is copied to a file that goes away when it is closed.</summary>
    private static FileStream? SpoolIfPipe(string path, CancellationToken cancellation)
    {
        if (path != "-" && !File.Exists(path))
            throw new ToolException(Directory.Exists(path) ? $"{path} is a folder. Name a CSV file." : $"There is no file {path}.");
        using var source = path == "-" ? Console.OpenStandardInput() : OpenShared(path);
        if (source.CanSeek)
            return null;

        var spool = new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.Write, FileShare.Read | FileShare.Delete, 0, FileOptions.DeleteOnClose);
        try
        {
            source.CopyToAsync(spool, cancellation).Wait(cancellation);
            return spool;
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    // A spreadsheet that has the file open must not keep us out.
    private static FileStream OpenShared(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private Stream OpenBytes() => _isGzip ? new GZipStream(OpenShared(_path), CompressionMode.Decompress) : OpenShared(_path);

    private StreamReader Open(Encoding encoding) => new(
        OpenBytes(),
        Encoding.GetEncoding(encoding.CodePage, EncoderFallback.ReplacementFallback, new DecoderReplacementFallback($"{Undecodable}")),
        detectEncodingFromByteOrderMarks: false,
        BufferSize);

    private byte[] ReadStart()
    {
        using var stream = OpenBytes();
        var start = new byte[256];
        return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    private Encoding ChooseEncoding(Encoding? given, Action<string> warn)
    {
        try
        {
            byte[] start = ReadStart();
            var declared = ReadByteOrderMark(start) ?? given ?? GuessUtf16(start);
            var encoding = declared ?? Encoding.UTF8;
            var (badLine, hasDecodedAccents) = Check(encoding);
            if (badLine == 0)
                return encoding;
            if (declared is not null || hasDecodedAccents)
            {
                throw new ToolException(
                    $"{Name}, line {badLine}: the text is not valid {encoding.WebName.ToUpperInvariant()}. Mend that line, or name the file's encoding with --encoding.");
            }

            warn($"{Name} is not UTF-8 (line {badLine}), so it is read as Windows-1252. If it has another encoding, name it with --encoding.");
            return Encoding.GetEncoding(Windows1252);
        }
        catch (InvalidDataException)
        {
            throw new ToolException($"{Name} is a damaged or incomplete gzip file. Copy or pack it again.");
        }
    }

    private Encoding? ReadByteOrderMark(byte[] start) => start switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] =>
            throw new ToolException($"{Name} is a workbook or a zip archive, not a text file. Save the table as CSV."),
        _ => null,
    };

    /// <summary>In UTF-16, Latin letters, digits and delimiters each have a zero byte, always on the same side.</summary>
    private static Encoding? GuessUtf16(byte[] start)
    {
        bool IsMostlyZero(int side) => start.Where((value, index) => index % 2 == side && value == 0).Count() > start.Length / 4;
        return IsMostlyZero(1) ? Encoding.Unicode : IsMostlyZero(0) ? Encoding.BigEndianUnicode : null;
    }

    /// <summary>The first line that does not decode (0 if all do), and whether anything beyond ASCII does.</summary>
    private (int BadLine, bool HasDecodedAccents) Check(Encoding encoding)
    {
        using var reader = Open(encoding);
        int badLine = 0;
        bool hasDecodedAccents = false;
        for (int number = 1; reader.ReadLine() is { } line; number++)
        {
            Cancellation.ThrowIfCancellationRequested();
            hasDecodedAccents |= line.AsSpan().ContainsAnyInRange('\u0080', (char)(Undecodable - 1));
            if (badLine == 0 && line.Contains(Undecodable))
                badLine = number;
        }

        return (badLine, hasDecodedAccents);
    }
}
