using System.Globalization;
using System.Text.RegularExpressions;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>Reads numbers with a decimal point or a decimal comma, whatever the machine's culture.</summary>
internal static partial class Numbers
{
    private const char TypographicMinus = '\u2212';
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly NumberFormatInfo DecimalComma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    /// <summary>Accepts only what is finite as a float, and thousands separators only between groups of three digits.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, char decimalMark, out double value)
    {
        var format = decimalMark == ',' ? DecimalComma : NumberFormatInfo.InvariantInfo;
        if (text.Contains(TypographicMinus))
            text = text.ToString().Replace(TypographicMinus, '-');
        bool parsed = double.TryParse(text, Plain, format, out value)
            || (MayBeGrouped(text) && (decimalMark == ',' ? GroupedBeforeComma() : GroupedBeforePoint()).IsMatch(text)
                && double.TryParse(Ungroup(text, decimalMark), Plain, format, out value));
        return parsed && float.IsFinite((float)value);
    }

    /// <summary>Whether the text is a number with a unit, a currency sign or an accountant's minus.</summary>
    public static bool IsDecorated(ReadOnlySpan<char> text) => Decorated().IsMatch(text);

    /// <summary>A number's text without its thousands separators.</summary>
    public static string Ungroup(ReadOnlySpan<char> text, char decimalMark) =>
        string.Concat(text.ToString().Replace(TypographicMinus, '-').Where(c => char.IsAsciiLetterOrDigit(c) || c == '-' || c == decimalMark));

    // Spares most decimals the regular expression.
    private static bool MayBeGrouped(ReadOnlySpan<char> text) => text.Length >= 5 && text[0] != '0';

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([,'\u2019 \u00A0\u202F][0-9]{3})+(\.[0-9]+)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex GroupedBeforePoint();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.'\u2019 \u00A0\u202F][0-9]{3})+(,[0-9]+)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex GroupedBeforeComma();

    [GeneratedRegex(@"^[-+(<>~]?\s?\p{Sc}?\s?-?\d+([.,\s]\d{3})*([.,]\d+)?\s?\D{0,8}$", RegexOptions.ExplicitCapture)]
    private static partial Regex Decorated();
}
