using System.Globalization;
using System.Text;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>Keys under which different spellings of one thing are equal.</summary>
internal static class Spelling
{
    /// <summary>A column name without letter case, spaces and underscores.</summary>
    public static string OfName(string name) => string.Concat(Fold(name).Where(c => !char.IsWhiteSpace(c) && c != '_'));

    /// <summary>A value without letter case and a final period; for a number, its shortest form.</summary>
    public static string OfValue(string value) => Numbers.TryParse(value, '.', out double number) && Math.Abs(number) < 1e15
        ? number.ToString(CultureInfo.InvariantCulture)
        : Fold(value).TrimEnd('.');

    /// <summary>The truth value that a word stands for, if any.</summary>
    public static bool? AsBoolean(string value) => OfValue(value) switch
    {
        "1" or "TRUE" or "T" or "YES" or "Y" => true,
        "0" or "FALSE" or "F" or "NO" or "N" => false,
        _ => null,
    };

    private static string Fold(string text) => text.Normalize(NormalizationForm.FormKC).ToUpperInvariant();
}
