using System.Text.RegularExpressions;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>What a column's name says about its values.</summary>
internal static partial class ColumnNames
{
    private const RegexOptions Options = RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;

    public static bool SuggestsCodes(string name) => IsId(name) || IsPostalCode(name);

    public static bool IsId(string name) => Id().IsMatch(name);

    public static bool IsPostalCode(string name) => PostalCode().IsMatch(name);

    /// <summary>Whether the name is that of a quantity which may well go up by one in each row.</summary>
    public static bool IsScale(string name) => Scale().IsMatch(name);

    /// <summary>Whether the name is one that tables of frequencies give their counts.</summary>
    public static bool IsFrequency(string name) => Cells.NameKey(name) is "FREQ" or "FREQUENCY" or "COUNT" or "N";

    public static bool IsFollowUpTime(string name) =>
        Cells.NameKey(name) is "TIME" or "FUTIME" or "SURVTIME" or "SURVIVALTIME" or "TENURE" or "OS.TIME" or "OSTIME";

    public static bool IsEvent(string name) => Cells.NameKey(name)
        is "STATUS" or "EVENT" or "FUSTAT" or "DEAD" or "DEATH" or "DIED" or "DEATHEVENT" or "CHURN" or "OS";

    [GeneratedRegex(
        @"(?i:(^|[\s_.-])id$|^id[\s_.-]|^(row|index|(row|serial)[\s_.-]?(num|number|no|nr)\.?)$)|\p{Ll}I[dD]$"
        + @"|(?i:^(patient|subject|participant|respondent)([\s_.-]?(num|number|no|nr)\.?)?$)"
        + "|(?i:^(user|customer|patient|subject|sample|order|record|passenger|employee|product|store)id$)",
        Options)]
    private static partial Regex Id();

    [GeneratedRegex(
        @"(^|[\s_.-])(zip[\s_.-]?(code)?|post(al)?[\s_.-]?code|plz|fips)$", Options | RegexOptions.IgnoreCase)]
    private static partial Regex PostalCode();

    [GeneratedRegex(
        @"(?i:(^|[^a-z])(t|date|time(stamp)?"
        + "|(year|yr|quarter|month|week|day|hour|minute|second|period|step|cycle|age|dose)s?)($|[^a-z]))"
        + "|Year|Month|Week|Day|Hour|Time",
        Options)]
    private static partial Regex Scale();
}
