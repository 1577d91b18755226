using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>Warns of a file that can be fitted as it is, but probably means something else.</summary>
/// <param name="survey">The file.</param>
/// <param name="columns">What each of its columns is used as.</param>
/// <param name="task">The kind of model.</param>
internal sealed class DesignWarnings(Survey survey, List<(ColumnDecision Column, int Position)> columns, TaskKind task)
{
    private readonly Table _table = survey.Table;
    private readonly ILookup<ColumnUse, ColumnProfile> _byUse =
        columns.ToLookup(each => each.Column.Use, each => survey[each.Position]);

    public void Give()
    {
        ColumnProfile? label = _byUse[ColumnUse.Label].SingleOrDefault();
        ColumnProfile? amounts = task is TaskKind.Regression or TaskKind.Poisson ? label : null;
        WarnOfPlaceholders(_byUse[ColumnUse.Number].Concat(_byUse[ColumnUse.Time]).Append(amounts));
        if (amounts is { Numbers: { FarPlaceholder: null, OutlierLine: { } line } })
        {
            _table.Feedback.Warn($"{_table.Place(line, amounts.Column)}: the value is so far from all others that it "
                + "decides the model. If it is a slip, correct it.");
        }

        WarnOfFrequencies();
        if (label is not null)
            WarnOfCensoring(label);
    }

    private string NameOf(ColumnProfile profile) => _table.Names[profile.Column];

    private void WarnOfPlaceholders(IEnumerable<ColumnProfile?> numeric)
    {
        foreach (var same in numeric.OfType<ColumnProfile>().GroupBy(each => each.Numbers.Placeholder))
        {
            // In a wide file, -99 is an ordinary number in many columns, and stands alone in a few by chance.
            string[] far = [.. same.Where(each => each.Numbers.FarPlaceholder is not null).Select(NameOf)];
            if (4 * far.Length >= same.Count())
            {
                _table.Feedback.Warn($"The value {same.Key} is far from all others in {List(far)}, and is used "
                    + $"as a number. If it stands for a missing value, pass --missing {same.Key}.");
            }
        }
    }

    private void WarnOfFrequencies()
    {
        if (_byUse[ColumnUse.Number].ToArray() is [{ Numbers.AreWhole: true, FirstNegative: null } only]
            && ColumnNames.IsFrequency(NameOf(only)) && _byUse.Contains(ColumnUse.Categories)
            && !_byUse.Contains(ColumnUse.Counts) && !_byUse.Contains(ColumnUse.Weights))
        {
            _table.Feedback.Warn($"Column {Quote(NameOf(only))} is used as a feature. If it says how many cases each "
                + $"row stands for, pass --counts {Quote(NameOf(only))}.");
        }
    }

    /// <summary>A follow-up time and its event each give the other away, and neither is a fair label alone.</summary>
    private void WarnOfCensoring(ColumnProfile label)
    {
        string[] names =
            [.. _byUse[ColumnUse.Number].Concat(_byUse[ColumnUse.Categories]).Append(label).Select(NameOf)];
        if (names.FirstOrDefault(ColumnNames.IsFollowUpTime) is { } time
            && names.FirstOrDefault(ColumnNames.IsEvent) is { } status
            && (NameOf(label) == time || (NameOf(label) == status && task == TaskKind.Binary)))
        {
            _table.Feedback.Warn($"If {Quote(time)} is how long each row was followed, and {Quote(status)} how that "
                + $"ended, this is survival data. Then pass --time {Quote(time)} --event {Quote(status)} in place of "
                + "--label.");
        }
    }
}
