using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.ML.UniLasso.Files;
using nietras.SeparatedValues;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>Writes <see cref="ExternalScores"/> as CSV, and defines how a name is spelled in a cell.</summary>
internal static partial class ScoresCsv
{
    public const string FeatureHeading = "feature";
    public const string IndexHeading = "index";
    public const string SlopeHeading = "slope";
    public const string InterceptHeading = "intercept";

    public static void Save(ExternalScores scores, string path) =>
        AtomicFile.Write(path, writer => Write(scores, writer));

    /// <summary>The name in a cell. An apostrophe that <see cref="Escape"/> would not add is part of it.</summary>
    public static string Unescape(string cell)
    {
        if (!cell.StartsWith(Formulas.TextMark))
            return cell;
        string name = EscapedCharacter().Replace(cell[1..], match =>
            ((char)int.Parse(match.ValueSpan[2..], NumberStyles.HexNumber, CultureInfo.InvariantCulture)).ToString());
        return Escape(name) == cell ? name : cell;
    }

    private static void Write(ExternalScores scores, TextWriter writer)
    {
        var options = new SepWriterOptions(new Sep(',')) { WriteHeader = false, Escape = true };
        using SepWriter rows = options.To(writer, leaveOpen: true);
        void WriteRow(string feature, string slope, string? intercept)
        {
            using SepWriter.Row row = rows.NewRow();
            row[0].Set(feature);
            row[1].Set(slope);
            if (scores.Intercepts is not null)
                row[2].Set(intercept);
        }

        CultureInfo culture = CultureInfo.InvariantCulture;
        WriteRow(scores.Names is null ? IndexHeading : FeatureHeading, SlopeHeading, InterceptHeading);
        for (int i = 0; i < scores.Slopes.Count; i++)
        {
            string feature = scores.Names is null ? i.ToString(culture) : Escape(scores.Names[i]);
            WriteRow(feature, scores.Slopes[i].ToString(culture), scores.Intercepts?[i].ToString(culture));
        }
    }

    /// <summary>
    /// Puts an apostrophe before a name that a spreadsheet would run as a formula or that would not survive as text.
    /// After it, the characters at risk, and backslashes, are written as \uXXXX.
    /// </summary>
    private static string Escape(string name)
    {
        bool IsPaired(int i) => char.IsSurrogatePair(name, i) || (i > 0 && char.IsSurrogatePair(name, i - 1));
        bool IsAtRisk(int i) => char.IsControl(name[i])
            || (Cells.IsPadding(name[i]) && (i == 0 || i == name.Length - 1))
            || (char.IsSurrogate(name[i]) && !IsPaired(i));

        bool needsMark = Formulas.StartsLikeOne(name) || name.StartsWith(Formulas.TextMark);
        if (!needsMark && !Enumerable.Range(0, name.Length).Any(IsAtRisk))
            return name;
        var cell = new StringBuilder().Append(Formulas.TextMark);
        for (int i = 0; i < name.Length; i++)
            cell.Append(IsAtRisk(i) || name[i] == '\\' ? $"\\u{(int)name[i]:x4}" : name[i].ToString());
        return cell.ToString();
    }

    [GeneratedRegex(@"\\u[0-9a-f]{4}")]
    private static partial Regex EscapedCharacter();
}
