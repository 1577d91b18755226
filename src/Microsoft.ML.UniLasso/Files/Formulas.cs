namespace Microsoft.ML.UniLasso.Files;

/// <summary>Keeps a spreadsheet from running the text of a cell as a formula.</summary>
internal static class Formulas
{
    /// <summary>What a spreadsheet takes to mean that the rest of the cell is text.</summary>
    public const char TextMark = '\'';

    public static bool StartsLikeOne(string text) => text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];

    /// <summary>
    /// The text with an apostrophe before it, if it needs one. A lone sign and a signed number do not.
    /// </summary>
    public static string Escape(string text) =>
        StartsLikeOne(text) && text.Length > 1 && !Numbers.TryParse(text, '.', out _) ? TextMark + text : text;
}
