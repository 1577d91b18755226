using System.CommandLine;
using System.Text;
using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Cli.Reading;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>The flags that settle what a file leaves open.</summary>
internal sealed class ReadingFlags(CliCommand command)
{
    private readonly Option<string[]> _missing =
        command.AddList("--missing", "word", "Another word for a missing value, such as -999. May be repeated.");

    private readonly Option<string[]> _keepNa =
        command.AddList("--keep-na", "columns", "Columns in which NA, NULL and the like are values.");

    private readonly Option<bool> _keepTotals =
        command.AddSwitch("--keep-totals", "Use rows that look like the total of others.");

    private readonly Option<char?> _delimiter = command.AddChoice(
        "--delimiter",
        "What separates the cells. Default: detected.",
        [("comma", ','), ("semicolon", ';'), ("tab", '\t'), ("pipe", '|'), ("space", ' ')]);

    private readonly Option<Quoting?> _quoting = command.AddChoice(
        "--quote",
        "Whether double quotes enclose cells, or are text. Default: detected.",
        [("double", Quoting.Double), ("none", Quoting.None)]);

    private readonly Option<char?> _decimalMark =
        command.AddChoice("--decimal", "The decimal mark. Default: detected.", ("point", '.'), ("comma", ','));

    private readonly Option<DateOrder?> _dateOrder =
        command.AddEnum<DateOrder>("--date-order", "The order in dates such as 01/02/2024. Default: detected.");

    private readonly Option<Encoding?> _encoding = command.AddParsed(
        "--encoding",
        "name",
        "The file's encoding, such as windows-1251. Default: detected.",
        "an encoding such as utf-8 or shift_jis",
        DelimitedFile.FindEncoding);

    private readonly Option<bool> _header =
        command.AddSwitch("--header", "The file has a header, even if that looks like a row.");

    private readonly Option<bool> _noHeader =
        command.AddSwitch("--no-header", "The file has no header. Its columns are named 1, 2 and so on.");

    private readonly Option<string?> _sheet =
        command.AddText("--sheet", "name", "A workbook's sheet. Default: the first with the columns that are needed.");

    private readonly Option<bool> _transpose =
        command.AddSwitch("--transpose", "The file has a line for each feature, and a column for each sample.");

    private readonly Option<string?> _labels =
        command.AddText("--labels", "file", "A file with the label and further columns, joined by sample name.");

    private enum DateOrder
    {
        Dmy,
        Mdy,
    }

    public ReadingOptions Read(ParseResult parsed)
    {
        if (parsed.GetValue(_header) && parsed.GetValue(_noHeader))
            throw ToolException.Usage("Pass --header or --no-header, not both.");
        return new ReadingOptions
        {
            Format = new FormatOptions
            {
                Encoding = parsed.GetValue(_encoding),
                Delimiter = parsed.GetValue(_delimiter),
                Quoting = parsed.GetValue(_quoting) ?? Quoting.Detect,
                HasHeader = parsed.GetValue(_header) ? true : parsed.GetValue(_noHeader) ? false : null,
                Sheet = parsed.GetValue(_sheet),
            },
            Missing = [.. (parsed.GetValue(_missing) ?? []).Select(word => word.Trim())],
            KeepNa = parsed.GetValue(_keepNa) ?? [],
            KeepsTotals = parsed.GetValue(_keepTotals),
            DecimalMark = parsed.GetValue(_decimalMark),
            IsDayFirst = parsed.GetValue(_dateOrder) is { } order ? order == DateOrder.Dmy : null,
            IsTransposed = parsed.GetValue(_transpose),
            LabelsPath = parsed.GetValue(_labels),
        };
    }
}
