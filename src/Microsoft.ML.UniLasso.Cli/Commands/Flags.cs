using System.CommandLine;
using System.CommandLine.Parsing;
using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Commands;

/// <summary>Makes the kinds of flag that several commands have.</summary>
internal static class Flags
{
    public static T Add<T>(this CliCommand command, T option)
        where T : Option
    {
        command.Options.Add(option);
        return option;
    }

    public static Argument<string> AddFile(this CliCommand command, string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        command.Arguments.Add(argument);
        return argument;
    }

    public static Option<string?> AddText(this CliCommand command, string name, string valueName, string description) =>
        Add(command, new Option<string?>(name) { HelpName = valueName, Description = description });

    /// <summary>A flag that may be given many times.</summary>
    public static Option<string[]> AddList(
        this CliCommand command, string name, string valueName, string description) =>
        Add(command, new Option<string[]>(name)
        {
            HelpName = valueName,
            Description = description,
            Arity = ArgumentArity.OneOrMore,
        });

    public static Option<bool> AddSwitch(this CliCommand command, string name, string description) =>
        Add(command, new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    public static Option<bool> AddJson(this CliCommand command) =>
        command.AddSwitch("--json", "Print the result as JSON.");

    /// <summary>
    /// A flag whose value is null where it is not given. So is the result of <paramref name="parse"/> for a wrong
    /// value.
    /// </summary>
    public static Option<T?> AddParsed<T>(
        this CliCommand command,
        string name,
        string valueName,
        string description,
        string expected,
        Func<string, T?> parse)
    {
        T? Parse(ArgumentResult result)
        {
            var value = parse(result.Tokens[0].Value);
            if (value is null)
                result.AddError($"{name} must be {expected}, not '{result.Tokens[0].Value}'.");
            return value;
        }

        return Add(command, new Option<T?>(name)
        {
            HelpName = valueName,
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = Parse,
        });
    }

    /// <summary>A flag whose value is several items with commas between.</summary>
    public static Option<T[]?> AddParsedList<T>(
        this CliCommand command,
        string name,
        string valueName,
        string description,
        string expected,
        Func<string, T?> parse)
        where T : struct => command.AddParsed(name, valueName, description, expected, text =>
        {
            T?[] items = [.. text.Split(',', StringSplitOptions.TrimEntries).Select(parse)];
            return items.Contains(null) ? null : items.OfType<T>().Distinct().ToArray();
        });

    /// <summary>A finite number with a decimal point.</summary>
    public static double? ParseNumber(string text) =>
        Numbers.TryParseUngrouped(text.Trim(), '.', out double number) ? number : null;

    /// <summary>Refuses flags that do not go together.</summary>
    public static void Refuse(bool isWrong, string message)
    {
        if (isWrong)
            throw ToolException.Usage(message);
    }

    public static Option<T?> AddChoice<T>(
        this CliCommand command, string name, string description, params (string Word, T Value)[] choices)
        where T : struct
    {
        string[] words = [.. choices.Select(choice => choice.Word)];
        string expected = $"{string.Join(", ", words[..^1])} or {words[^1]}";
        return command.AddParsed(name, string.Join('|', words), description, expected, text => choices
            .Where(choice => choice.Word.Equals(text, StringComparison.OrdinalIgnoreCase)
                || (choice.Value is char mark && text == $"{mark}"))
            .Select(choice => (T?)choice.Value)
            .FirstOrDefault());
    }

    public static Option<T?> AddEnum<T>(this CliCommand command, string name, string description)
        where T : struct, Enum =>
            command.AddChoice(name, description, [.. Enum.GetValues<T>().Select(value => (Json.Word(value), value))]);
}
