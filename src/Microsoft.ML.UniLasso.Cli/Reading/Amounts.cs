using System.Text.RegularExpressions;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>Reads numbers as reports print them: $1,200, 19.2%, 3 kg, and (12) or 12- for a negative one.</summary>
internal static partial class Amounts
{
    private const string Currency =
        @"[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|ZAR|Rs\.?|kr\.?|Fr\.|zł|Kč";

    private const string Pattern =
        @"^(?<open>\()?((?<minus>[-\u2212])|\+)?((?<before>" + Currency + @")\s*(?<open>\()?(?<minus>[-\u2212])?)?"
        + @"(?<digits>[.,]?[0-9]([0-9.,'\u2019 \u00A0\u202F]*[0-9])?([eE][-+]?[0-9]+)?)(?<minus>-)?(?<close>\))?\s*"
        + @"(?<after>[%‰°""'\p{Sc}\p{L}]([\p{L}\p{Sc}/.°²³]|(?<=m)[23]){0,11})?(?<close>\))?$";

    /// <summary>The number in a cell, whatever its unit; null if it holds none.</summary>
    public static double? Parse(ReadOnlySpan<char> text, char decimalMark) =>
        Numbers.TryParse(text, decimalMark, out double value)
        || (Split(text) is var (bare, _) && Numbers.TryParse(bare, decimalMark, out value))
            ? value
            : null;

    /// <summary>A cell as a bare number with its sign, and a unit that may be empty. Null for other text.</summary>
    public static (string Bare, string Unit)? Split(ReadOnlySpan<char> text)
    {
        if (text.Length > 40 || !text.ContainsAnyInRange('0', '9'))
            return null;
        Match match = Amount().Match(text.ToString());
        int CountOf(string group) => match.Groups[group].Captures.Count;
        int signs = CountOf("minus") + CountOf("open");
        if (!match.Success || CountOf("open") != CountOf("close") || signs > 1)
            return null;
        return ((signs == 1 ? "-" : "") + match.Groups["digits"], $"{match.Groups["before"]}{match.Groups["after"]}");
    }

    public static bool IsCurrency(string? unit) => unit is not null && CurrencyAlone().IsMatch(unit);

    /// <summary>
    /// Whether the text is a number with anything short attached, such as a unit or a less-than sign.
    /// </summary>
    public static bool IsDecorated(ReadOnlySpan<char> text) => Decorated().IsMatch(text);

    [GeneratedRegex(Pattern, RegexOptions.ExplicitCapture)]
    private static partial Regex Amount();

    [GeneratedRegex("^(" + Currency + ")$", RegexOptions.ExplicitCapture)]
    private static partial Regex CurrencyAlone();

    [GeneratedRegex(@"^[-+(<>~]?\s?\p{Sc}?\s?-?\d+([.,\s]\d{3})*([.,]\d+)?\s?\D{0,8}$", RegexOptions.ExplicitCapture)]
    private static partial Regex Decorated();
}
