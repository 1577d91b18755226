using System.CommandLine;
using System.Text;
using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>The flags that settle what a file leaves open.</summary>
internal sealed class ReadingFlags(CliCommand command)
{
    private readonly Option<string[]> _missing =
        command.AddList("--missing", "word", "Another word for a missing value, such as -999. May be repeated.");

    private readonly Option<char?> _delimiter = command.AddChoice(
        "--delimiter", "What separates the cells. Default: detected.", ("comma", ','), ("semicolon", ';'), ("tab", '\t'), ("pipe", '|'));

    private readonly Option<char?> _decimalMark = command.AddChoice("--decimal", "The decimal mark. Default: detected.", ("point", '.'), ("comma", ','));

    private readonly Option<Encoding?> _encoding = command.AddParsed(
        "--encoding", "name", "The file's encoding, such as windows-1251. Default: detected.", "an encoding such as utf-8 or shift_jis", TextFile.FindEncoding);

    public ReadingOptions Read(ParseResult parsed) => new()
    {
        Missing = [.. (parsed.GetValue(_missing) ?? []).Select(word => word.Trim())],
        Delimiter = parsed.GetValue(_delimiter),
        DecimalMark = parsed.GetValue(_decimalMark),
        Encoding = parsed.GetValue(_encoding),
    };
}
