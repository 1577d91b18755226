using System.Text;

namespace Microsoft.ML.UniLasso.Files;

/// <summary>A cell that a message can point to.</summary>
internal sealed record Cell(int Line, int Column, string Text);

/// <summary>The text of cells, without what does not show.</summary>
internal static class Cells
{
    public static bool IsPadding(char c) => char.IsWhiteSpace(c) || c is '\0' or '\uFEFF' or '\u200B';

    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty && IsPadding(text[0]))
            text = text[1..];
        while (!text.IsEmpty && IsPadding(text[^1]))
            text = text[..^1];
        return text;
    }

    /// <summary>The content as a string, with accents composed, so that text which looks the same is equal.</summary>
    public static string Text(ReadOnlySpan<char> content) => Normalize(content.ToString(), NormalizationForm.FormC);

    /// <summary>Text without letter case and typographic variants.</summary>
    public static string Fold(string text) => Normalize(text, NormalizationForm.FormKC).ToUpperInvariant();

    /// <summary>A key that a column name shares with its other spellings: #Sale_Price and sale price.</summary>
    public static string NameKey(string name) =>
        string.Concat(Fold(name).TrimStart('#').Where(c => !char.IsWhiteSpace(c) && c != '_'));

    // string.Normalize refuses the non-character U+FFFE.
    private static string Normalize(string text, NormalizationForm form) =>
        Ascii.IsValid(text) ? text : text.Replace('\uFFFE', '\uFFFD').Normalize(form);
}
