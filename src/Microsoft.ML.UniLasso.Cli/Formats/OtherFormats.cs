using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Formats;

/// <summary>Names the files that the tool cannot read, which would otherwise fail as nonsensical CSV.</summary>
internal static partial class OtherFormats
{
    public const string Export = "Save the table as CSV, as an Excel workbook or as Parquet.";

    private const string Unpack = "Unpack it first.";

    // The first bytes, as Latin-1.
    private static readonly (string Start, string Kind, string Remedy)[] Signatures =
    [
        ("PK\u0003\u0004", "a gzipped workbook or zip archive", Unpack),
        ("PAR1\u0015", "a gzipped Parquet file", Unpack),
        ("BZh91AY", "a bzip2 archive", Unpack),
        ("\u00FD7zXZ", "an xz archive", Unpack),
        ("(\u00B5/\u00FD", "a Zstandard archive", Unpack),
        ("7z\u00BC\u00AF", "a 7-Zip archive", Unpack),
        ("Rar!\u001A", "a RAR archive", Unpack),
        ("%PDF-", "a PDF document", Export),
        ("\u0089PNG", "a PNG image", Export),
        ("\u00FF\u00D8\u00FF", "a JPEG image", Export),
        ("SQLite format 3", "an SQLite database", Export),
        ("\u0089HDF", "an HDF5 file", Export),
        ("ARROW1", "an Arrow (Feather) file", Export),
        ("Obj\u0001", "an Avro file", Export),
        ("\u0093NUMPY", "a NumPy array", Export),
        ("\u0080\u0004\u0095", "a Python pickle", Export),
        ("\u0080\u0005\u0095", "a Python pickle", Export),
        ("MATLAB 5.0", "a MATLAB file", Export),
        ("X\n\0\0\0", "an R data file (RDS)", Export),
        ("RDX2\n", "an R data file (RData)", Export),
        ("RDX3\n", "an R data file (RData)", Export),
        ("$FL2@", "an SPSS file", Export),
        ("$FL3@", "an SPSS file", Export),
        ("<stata_dta>", "a Stata file", Export),
        ("HEADER RECORD*******", "a SAS transport file", Export),
        ("\0\0\0\0\0\0\0\0\0\0\0\0\u00C2\u00EA\u0081", "a SAS data set", Export),
        ("l\u001B\u0001", "a PLINK genotype file", "Pass it with --plink."),
    ];

    /// <summary>Throws if a file is not delimited text.</summary>
    public static void Refuse(TextFile file)
    {
        string start = Encoding.Latin1.GetString(file.Start);
        var (_, kind, remedy) =
            Signatures.FirstOrDefault(each => start.StartsWith(each.Start, StringComparison.Ordinal));
        if (kind is null && start.Length > 262 && start[257..262] == "ustar")
            (kind, remedy) = ("a tar archive", Unpack);
        string text = (file.DeclaredEncoding ?? Encoding.Latin1).GetString(file.Start).TrimStart('\uFEFF');
        kind ??= KindOfText(text);
        if (kind is not null)
            throw new ToolException($"{file.Name} is {kind}, which this tool does not read. {remedy ?? Export}");
    }

    /// <summary>What a zip archive is, if it is not an Excel workbook.</summary>
    public static string? DescribeZip(Stream stream)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        bool Has(string start) => HasEntry(zip, start);
        return Has("xl") && Has("[Content_Types]") ? null
            : IsModel(zip) ? "an ML.NET model, not a table. Check the order of the arguments."
            : Has("content.xml") ? $"an OpenDocument file, which this tool does not read. {Export}"
            : Has("[Content_Types]") ? $"an Office document, but not a workbook. {Export}"
            : $"a zip archive, which this tool does not read. {Unpack}";
    }

    public static bool IsModel(ZipArchive zip) => HasEntry(zip, "TransformerChain");

    private static bool HasEntry(ZipArchive zip, string start) =>
        zip.Entries.Any(entry => entry.FullName.StartsWith(start, StringComparison.OrdinalIgnoreCase));

    private static string? KindOfText(string text) =>
        text.Count(c => c is < '\t' and not '\0' or (> '\r' and < '\u001A')) * 50 > text.Length ? "a binary file"
        : LibSvm().IsMatch(text) ? "in the sparse LIBSVM format"
        : Json().IsMatch(text) ? "JSON"
        : Markup().IsMatch(text) ? "an HTML or XML document"
        : Arff().IsMatch(text) ? "in Weka's ARFF format"
        : text.StartsWith("%%MatrixMarket", StringComparison.Ordinal) ? "in the Matrix Market format"
        : null;

    [GeneratedRegex(@"\A(#.*\n)*[-+]?[\d.]+([ \t]+(qid|\d+):[-+\d.eE]+)+[ \t]*(\r?\n[-+]?[\d.]+[ \t]|\d*:?\z|\s*\z|#)")]
    private static partial Regex LibSvm();

    [GeneratedRegex(@"\A\s*(\[\s*)?(\{\s*""[^""]*""\s*:|\[\s*\[)")]
    private static partial Regex Json();

    [GeneratedRegex(@"\A\s*<(\?xml|!doctype|html|table)", RegexOptions.IgnoreCase)]
    private static partial Regex Markup();

    [GeneratedRegex(@"^@relation\s", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex Arff();
}
