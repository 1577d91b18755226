using System.Globalization;
using System.Text.RegularExpressions;

namespace Microsoft.ML.UniLasso.Files;

/// <summary>Reads finite numbers with a decimal point or a decimal comma, whatever the machine's culture.</summary>
internal static partial class Numbers
{
    private const char TypographicMinus = '\u2212';

    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    // Groups of three digits or, as in India, of two before the last.
    private const string GroupsBeforePoint =
        @"^[-+]?[1-9]([0-9]{0,2}([,'\u2019 \u00A0\u202F][0-9]{3})+|[0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]+)?$";

    private const string GroupsBeforeComma = @"^[-+]?[1-9][0-9]{0,2}([.'\u2019 \u00A0\u202F][0-9]{3})+(,[0-9]+)?$";

    private static readonly NumberFormatInfo DecimalComma =
        new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    /// <summary>Reads a number that may have thousands separators.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, char decimalMark, out double value) =>
        TryParseUngrouped(text, decimalMark, out value)
        || (IsGrouped(text, decimalMark) && TryParseUngrouped(Ungroup(text, decimalMark), decimalMark, out value));

    public static bool TryParseUngrouped(ReadOnlySpan<char> text, char decimalMark, out double value)
    {
        NumberFormatInfo format = decimalMark == ',' ? DecimalComma : NumberFormatInfo.InvariantInfo;
        return double.TryParse(WithAsciiMinus(text), Plain, format, out value) && double.IsFinite(value);
    }

    /// <summary>A number's text without its thousands separators.</summary>
    public static string Ungroup(ReadOnlySpan<char> text, char decimalMark) => string.Concat(
        WithAsciiMinus(text).ToString().Where(c => char.IsAsciiLetterOrDigit(c) || c == '-' || c == decimalMark));

    private static ReadOnlySpan<char> WithAsciiMinus(ReadOnlySpan<char> text) =>
        text.Contains(TypographicMinus) ? text.ToString().Replace(TypographicMinus, '-') : text;

    // The first two tests spare most decimals the regular expression.
    private static bool IsGrouped(ReadOnlySpan<char> text, char decimalMark) => text.Length >= 5 && text[0] != '0'
        && (decimalMark == ',' ? GroupedBeforeComma() : GroupedBeforePoint()).IsMatch(WithAsciiMinus(text));

    [GeneratedRegex(GroupsBeforePoint, RegexOptions.ExplicitCapture)]
    private static partial Regex GroupedBeforePoint();

    [GeneratedRegex(GroupsBeforeComma, RegexOptions.ExplicitCapture)]
    private static partial Regex GroupedBeforeComma();
}
