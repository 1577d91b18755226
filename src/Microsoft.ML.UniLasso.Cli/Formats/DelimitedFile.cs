using System.Text;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Formats;

/// <summary>Opens CSV and other delimited text.</summary>
internal static class DelimitedFile
{
    public static Encoding? FindEncoding(string nameOrCodePage)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        string name = nameOrCodePage.ToUpperInvariant() switch
        {
            "UTF8" => "utf-8",
            "UTF16" => "utf-16",
            ['C', 'P', .. var codePage] => codePage,
            _ => nameOrCodePage,
        };
        try
        {
            return int.TryParse(name, out int number) ? Encoding.GetEncoding(number) : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public static Source Open(string path, string name, FormatOptions options, HeaderSearch search, Feedback feedback)
    {
        var file = new TextFile(path, name, options.Encoding) { OnProgress = lines => feedback.Reading(name, lines) };
        OtherFormats.Refuse(file);
        if (file.SettleEncoding("Mend it, or name the file's encoding with --encoding.") is { } line)
        {
            feedback.Warn($"{name} is not UTF-8 (line {line}), so it is read as Windows-1252. "
                + "If it has another encoding, name it with --encoding.");
        }

        var (dialect, layout) =
            CsvDialect.Detect(file, options.Delimiter, options.Quoting, search) ?? throw DataFile.Empty(name);
        bool hasWarned = false;
        void OnStrayQuote(int line, StrayQuote kind)
        {
            if (kind == StrayQuote.Ambiguous)
            {
                throw new ToolException($"{name}, line {line}: a quote starts either a cell of two lines, or the text "
                    + "of a row like the next. Pass --quote double for the first, or --quote none for the second.");
            }

            if (!hasWarned)
                feedback.Warn($"{name}, line {line}: a quote is not closed in its row, so it is read as text.");
            hasWarned = true;
        }

        return new Source(name, layout, () => CsvRecords.Open(file, dialect, layout.FirstLine, OnStrayQuote))
        {
            Delimiter = dialect.Delimiter,
        };
    }
}
