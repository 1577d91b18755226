using System.Globalization;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>Tells when different spellings mean one thing.</summary>
internal static class Spelling
{
    /// <summary>A value without letter case and a final period; for a number, its shortest form.</summary>
    public static string OfValue(string value) =>
        Numbers.TryParse(value, '.', out double number) && Math.Abs(number) < 1e15
            ? number.ToString(CultureInfo.InvariantCulture)
            : Cells.Fold(value).TrimEnd('.');

    /// <summary>The same, with one key for yes, true and 1, and one for their opposites.</summary>
    public static string OfMeaning(string value) => AsBoolean(value)?.ToString() ?? OfValue(value);

    /// <summary>The truth value that a word stands for, if any.</summary>
    public static bool? AsBoolean(string value) => OfValue(value) switch
    {
        "1" or "TRUE" or "T" or "YES" or "Y" => true,
        "0" or "FALSE" or "F" or "NO" or "N" => false,
        _ => null,
    };

    /// <summary>A sentence on the first value that differs from a commoner one only in spelling, if any does.</summary>
    public static string? FindLookalike(Table table, IEnumerable<(Cell First, long Count)> values) => values
        .GroupBy(value => OfValue(value.First.Text))
        .Select(group => group.OrderByDescending(value => value.Count).Select(value => value.First).ToList())
        .FirstOrDefault(spellings => spellings.Count > 1) is [var usual, .., var rare]
            ? $"{table.Describe(rare)} looks like another spelling of {Wording.Quote(usual.Text)}."
            : null;

    /// <summary>"1 year" has the unit of "2 years", but "1 m" does not have that of "2 ms".</summary>
    public static bool IsSameUnit(string first, string second) =>
        first == second || (Math.Min(first.Length, second.Length) > 1 && first.TrimEnd('s') == second.TrimEnd('s'));
}
