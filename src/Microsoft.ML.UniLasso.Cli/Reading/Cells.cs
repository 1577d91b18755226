using System.Text;
using nietras.SeparatedValues;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>Splits text into cells and strips what surrounds their content.</summary>
internal static class Cells
{
    /// <summary>Quotes are left in place, so that a stray one can be told from a quoted cell.</summary>
    public static SepReader Split(TextReader text, char delimiter) =>
        new SepReaderOptions(new Sep(delimiter)) { HasHeader = false, DisableColCountCheck = true }.From(text);

    public static ReadOnlySpan<char> Content(ReadOnlySpan<char> raw)
    {
        raw = Trim(raw);
        if (raw is not ['"', .. var inner, '"'])
            return raw;
        return Trim(inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner);
    }

    /// <summary>Whether a quote that was not meant as one has run cells or lines together.</summary>
    public static bool HasStrayQuote(ReadOnlySpan<char> raw, char delimiter)
    {
        raw = Trim(raw);
        if (!raw.ContainsAny(delimiter, '\n', '\r'))
            return raw.Count('"') % 2 == 1;
        return raw is not ['"', .. var inner, '"'] || inner.Count('"') != 2 * inner.Count("\"\"");
    }

    /// <summary>The content as a string, with accents composed, so that text which looks the same is the same.</summary>
    public static string Text(ReadOnlySpan<char> content) =>
        // Normalize refuses the non-character U+FFFE.
        Ascii.IsValid(content) ? content.ToString() : content.ToString().Replace('\uFFFE', '\uFFFD').Normalize();

    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty && IsPadding(text[0]))
            text = text[1..];
        while (!text.IsEmpty && IsPadding(text[^1]))
            text = text[..^1];
        return text;
    }

    private static bool IsPadding(char c) => char.IsWhiteSpace(c) || c is '\0' or '\uFEFF' or '\u200B';
}
