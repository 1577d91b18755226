using System.Text.RegularExpressions;
using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>Sorts the columns that play no other part into numbers, categories, and those that cannot help.</summary>
internal sealed partial class FeatureColumns
{
    // With few distinct values, "10 mg" and "20 mg" do well as categories.
    private const int MostDecoratedCategories = 10;
    private const int FewestValuesOfAnId = 10;
    private const double DistinctShareOfAnId = 0.9;

    private readonly Survey _survey;
    private readonly Action<string> _warn;

    public FeatureColumns(Survey survey, IReadOnlySet<int> taken, IReadOnlySet<int> categorical, Action<string> warn)
    {
        _survey = survey;
        _warn = warn;
        var table = survey.Table;
        var empty = new List<string>();
        foreach (int column in Enumerable.Range(0, table.Names.Count).Where(column => !taken.Contains(column)))
        {
            var profile = survey[column];
            if (table.Names[column].Length == 0)
            {
                if (profile.FilledCount > 0)
                    warn($"Column {column + 1} has no name{(column == 0 ? ", as row names do not," : "")} and is left out. To use it, name it in the header.");
            }
            else if (profile.FilledCount == 0)
                empty.Add(table.Names[column]);
            else if (categorical.Contains(column))
                AddText(profile);
            else if (profile.IsMostlyNumbers)
                AddNumeric(profile);
            else
                ConsiderText(profile);
        }

        if (empty.Count > 0)
            warn($"Left out for having no values: {List(empty)}.");
        if (Numeric.Count + Text.Count == 0)
            throw new ToolException($"{table.FileName} has no column left to predict from. {table.DescribeHeader()}");

        // A model finds its columns by name, which fails for two of one name.
        foreach (int column in Numeric.Concat(Text))
            table.Find(table.Names[column]);
    }

    public List<int> Numeric { get; } = [];

    public List<int> Text { get; } = [];

    /// <summary>Stops a column of amounts such as "$12" or "3 kg" from becoming one category for each amount.</summary>
    public static void RefuseDecoratedNumbers(Survey survey, ColumnProfile profile, string otherRemedy)
    {
        if (2 * (profile.DecoratedCount + profile.NumberCount) <= profile.FilledCount || profile.DecoratedCount == 0
            || profile.Values.Count <= MostDecoratedCategories)
            return;
        var cell = profile.Values.Select(value => value.First).FirstOrDefault(cell => !Numbers.TryParse(cell.Text, '.', out _) && Numbers.IsDecorated(cell.Text));
        throw new ToolException(
            $"{survey.Describe(cell ?? profile.FirstWord!)} looks like a number with a unit or a sign attached. Write bare numbers in this column, or {otherRemedy}.");
    }

    /// <summary>A sentence on the first value that differs from a commoner one only in its spelling, if there is one.</summary>
    public static string? FindLookalike(Survey survey, IEnumerable<(Cell First, long Count)> values) => values
        .GroupBy(value => Spelling.OfValue(value.First.Text))
        .Select(group => group.OrderByDescending(value => value.Count).Select(value => value.First).ToList())
        .FirstOrDefault(spellings => spellings.Count > 1) is [var usual, .., var rare]
            ? $"{survey.Describe(rare)} looks like another spelling of {Quote(usual.Text)}."
            : null;

    [GeneratedRegex(@"(?i:(^|[\s_.-])id$|^(row|index|row[\s_.-]?(number|no|nr))$)|\p{Ll}I[dD]$", RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant)]
    private static partial Regex IdName();

    private string NameOf(ColumnProfile profile) => Quote(_survey.Table.Names[profile.Column]);

    private void AddNumeric(ColumnProfile profile)
    {
        _survey.RequireNumbers(profile.Column, $" If the column holds categories, pass --categorical {NameOf(profile)}.");
        if (profile.CountsRows || (profile.HasOnlyWholeNumbers && IdName().IsMatch(_survey.Table.Names[profile.Column])))
            _warn($"Column {NameOf(profile)} looks like a row id, but is used as a feature. Pass --ignore {NameOf(profile)} to leave it out.");
        Numeric.Add(profile.Column);
    }

    private void ConsiderText(ColumnProfile profile)
    {
        string keep = $"pass --categorical {NameOf(profile)}";
        RefuseDecoratedNumbers(_survey, profile, $"{keep} or --ignore {NameOf(profile)}");
        int distinct = profile.Values.Count;
        if (profile.HasTooManyValues || (distinct >= FewestValuesOfAnId && distinct > DistinctShareOfAnId * profile.WordCount))
        {
            _warn($"Column {NameOf(profile)} looks like a row id, a date or free text, and is left out: it has "
                + $"{(profile.HasTooManyValues ? $"over {ColumnProfile.MostValues}" : distinct)} different values. To use them as categories, {keep}.");
            return;
        }

        if (profile.NumberCount > 0)
        {
            _warn($"{_survey.Describe(profile.FirstWord!)} and other words outnumber the column's {Count(profile.NumberCount, "number")}, so it is read as categories. "
                + "If the words stand for missing values, name them with --missing.");
        }

        AddText(profile);
    }

    private void AddText(ColumnProfile profile)
    {
        // They stay apart, because letter case can matter: AA, Aa and aa are three genotypes.
        if (FindLookalike(_survey, profile.Values.Select(value => (value.First, value.Count))) is { } lookalike)
            _warn($"{lookalike} They count as two categories.");
        Text.Add(profile.Column);
    }
}
