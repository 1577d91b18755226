using System.Text.RegularExpressions;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>What a column's name says about the whole numbers in it.</summary>
internal static partial class ColumnNames
{
    private const RegexOptions Options = RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;

    public static bool SuggestsCodes(string name) => IsId(name) || IsPostalCode(name);

    public static bool IsId(string name) => Id().IsMatch(name);

    public static bool IsPostalCode(string name) => PostalCode().IsMatch(name);

    /// <summary>Whether the name is that of a quantity which may well go up by one in each row.</summary>
    public static bool IsScale(string name) => Scale().IsMatch(name);

    [GeneratedRegex(
        @"(?i:(^|[\s_.-])id$|^id[\s_.-]|^(row|index|(row|serial)[\s_.-]?(num|number|no|nr)\.?)$)|\p{Ll}I[dD]$"
        + "|(?i:^(user|customer|patient|subject|sample|order|record|passenger|employee|product|store)id$)",
        Options)]
    private static partial Regex Id();

    [GeneratedRegex(
        @"(^|[\s_.-])(zip[\s_.-]?(code)?|post(al)?[\s_.-]?code|plz|fips)$", Options | RegexOptions.IgnoreCase)]
    private static partial Regex PostalCode();

    [GeneratedRegex(
        @"(?i:(^|[^a-z])(t|time|(year|yr|quarter|month|week|day|hour|minute|second|period|step|cycle|age|dose)s?)($|[^a-z]))"
        + "|Year|Month|Week|Day|Hour|Time",
        Options)]
    private static partial Regex Scale();
}
