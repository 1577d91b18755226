using System.Globalization;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>Tables and numbers as plain text.</summary>
internal static class TextTable
{
    // One very long name must not push every other row's numbers off the screen.
    private const int WidestPadding = 48;

    /// <summary>
    /// The first column is aligned left and the others right. A row of one cell is a line of its own.
    /// </summary>
    public static IEnumerable<string> Lines(IReadOnlyList<string[]> rows)
    {
        int[] widths = new int[rows.Max(row => row.Length)];
        foreach (string[] row in rows.Where(row => row.Length > 1))
        {
            for (int i = 0; i < row.Length; i++)
                widths[i] = Math.Max(widths[i], Math.Min(WidestPadding, row[i].Length));
        }

        string Pad(string cell, int i) => i == 0 ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i]);
        return rows.Select(row => string.Join("  ", row.Select(Pad)).TrimEnd());
    }

    public static string Number(double value, int digits = 4)
    {
        string format = Math.Abs(value) is >= 1000 and < 1e9 ? "0" : Invariant($"g{digits}");
        return double.IsNaN(value) ? "-" : value.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>Names come from data: a control character must neither break a table nor reach a terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) ? Invariant($"\\u{(int)c:x4}") : c.ToString()));
}
