using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>Writes <see cref="ExternalScores"/> as CSV, and defines how a name is spelled in a cell.</summary>
internal static partial class ScoresCsv
{
    public const string FeatureHeading = "feature", IndexHeading = "index", SlopeHeading = "slope", InterceptHeading = "intercept";

    public static void Save(ExternalScores scores, string path) => AtomicFile.Write(path, writer => Write(scores, writer));

    /// <summary>The name that a cell stands for. An apostrophe that <see cref="Escape"/> would not have put there is part of it.</summary>
    public static string Unescape(string cell)
    {
        if (!cell.StartsWith('\''))
            return cell;
        string name = EscapedCharacter().Replace(cell[1..], match =>
            ((char)int.Parse(match.ValueSpan[2..], NumberStyles.HexNumber, CultureInfo.InvariantCulture)).ToString());
        return Escape(name) == cell ? name : cell;
    }

    private static void Write(ExternalScores scores, TextWriter writer)
    {
        writer.WriteLine($"{(scores.Names is null ? IndexHeading : FeatureHeading)},{SlopeHeading}{(scores.Intercepts is null ? "" : "," + InterceptHeading)}");
        for (int i = 0; i < scores.Slopes.Count; i++)
        {
            writer.Write(scores.Names is null ? i.ToString(CultureInfo.InvariantCulture) : Quote(Escape(scores.Names[i])));
            writer.WriteLine(scores.Intercepts is null
                ? string.Create(CultureInfo.InvariantCulture, $",{scores.Slopes[i]}")
                : string.Create(CultureInfo.InvariantCulture, $",{scores.Slopes[i]},{scores.Intercepts[i]}"));
        }
    }

    /// <summary>
    /// Puts an apostrophe before a name that a spreadsheet would run as a formula or that would not survive as text. After it,
    /// the characters at risk, and backslashes, are written as \uXXXX.
    /// </summary>
    private static string Escape(string name)
    {
        bool IsAtRisk(int i) => char.IsControl(name[i])
            || (char.IsWhiteSpace(name[i]) && (i == 0 || i == name.Length - 1))
            || (char.IsSurrogate(name[i]) && !char.IsSurrogatePair(name, i) && !(i > 0 && char.IsSurrogatePair(name, i - 1)));

        if (name is not ['=' or '+' or '-' or '@' or '\'', ..] && !Enumerable.Range(0, name.Length).Any(IsAtRisk))
            return name;
        var cell = new StringBuilder("'");
        for (int i = 0; i < name.Length; i++)
            cell.Append(IsAtRisk(i) || name[i] == '\\' ? $"\\u{(int)name[i]:x4}" : name[i].ToString());
        return cell.ToString();
    }

    private static string Quote(string cell) => cell.AsSpan().ContainsAny(",;\"") ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;

    [GeneratedRegex(@"\\u[0-9a-f]{4}")]
    private static partial Regex EscapedCharacter();
}
