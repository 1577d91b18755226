using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Formats;

/// <summary>Opens a file in the format that its content shows, whatever its name.</summary>
internal static class DataFile
{
    /// <summary>
    /// The expected names tell the header from the lines above it, and the right sheet from the others.
    /// </summary>
    public static Source Open(
        string path, FormatOptions options, IEnumerable<string> expectedNames, Scratch scratch, Feedback feedback)
    {
        string name = path == "-" ? "standard input" : path;
        path = CopyIfPipe(path, scratch, feedback.Cancellation);
        var search = new HeaderSearch(expectedNames, options.HasHeader);
        byte[] start = new byte[4];
        using (FileStream file = TextFile.OpenShared(path))
            file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);

        bool isWorkbook = start is [0x50, 0x4B, 3, 4] or [0xD0, 0xCF, 0x11, 0xE0];
        if (options.Sheet is not null && !isWorkbook)
            throw ToolException.Usage($"{name} is not a workbook, so it has no sheets. Leave out --sheet.");
        Source source = isWorkbook ? new Workbook(name, scratch, feedback).Read(path, options.Sheet, search)
            : ParquetFile.IsOne(path, start) ? ParquetFile.Read(path, name, scratch, feedback)
            : DelimitedFile.Open(path, name, options, search, feedback);
        WarnOfGuesses(source, options, feedback.Warn);
        return source;
    }

    public static ToolException Empty(string name) =>
        new($"{name} is empty. It needs a line of column names, then the rows.");

    private static void WarnOfGuesses(Source source, FormatOptions options, Action<string> warn)
    {
        var (name, layout) = (source.Name, source.Layout);
        string first = $"{source.Terms.Record} {layout.FirstLine}";
        if (layout.SkipsFullRows)
            warn($"{name}: {first} is taken for the header, and all above it is skipped.");
        if (layout.HasRowNames)
            warn($"{name}: the rows have one cell more than the header, so the first is read as a row name, as in R.");
        if (!layout.HasHeader && options.HasHeader is null)
        {
            warn($"{name}: {first} looks like a row of data, so the columns are named 1 to {layout.Names.Length}. "
                + "If it is the header, pass --header.");
        }
    }

    /// <summary>A pipe can be read only once.</summary>
    private static string CopyIfPipe(string path, Scratch scratch, CancellationToken cancellation)
    {
        if (path != "-" && !File.Exists(path))
        {
            throw new ToolException(
                Directory.Exists(path) ? $"{path} is a folder. Name a file." : $"There is no file {path}.");
        }

        using Stream source = path == "-" ? Console.OpenStandardInput() : TextFile.OpenShared(path);
        if (source.CanSeek)
            return path;
        FileStream copy = scratch.CreateFile();
        source.CopyToAsync(copy, cancellation).Wait(cancellation);
        copy.Flush();
        return copy.Name;
    }
}
