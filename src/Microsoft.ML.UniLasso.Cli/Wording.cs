namespace Microsoft.ML.UniLasso.Cli;

/// <summary>The pieces that messages share.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;

    public static string Quote(string text) =>
        text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}...'";

    /// <summary>The first few names, quoted.</summary>
    public static string List(IReadOnlyCollection<string> names, int most = 8)
    {
        string shown = string.Join(", ", names.Take(most).Select(Quote));
        return names.Count <= most ? shown : $"{shown} and {names.Count - most} more";
    }

    /// <summary>
    /// Four significant digits or more, with an exponent only where the number would be long without.
    /// </summary>
    public static string Figure(double value) => Math.Abs(value) is >= 1e3 and < 1e10 ? $"{value:F0}" : $"{value:g4}";

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
