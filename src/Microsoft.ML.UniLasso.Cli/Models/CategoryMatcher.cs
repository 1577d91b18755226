using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>Matches a column's values to the categories of training, and warns of those that differ.</summary>
internal sealed class CategoryMatcher
{
    private readonly HashSet<string> _known;
    private readonly ILookup<string, string> _bySpelling;

    public CategoryMatcher(Survey survey, int column, IEnumerable<string> known, string whenUnknown)
    {
        _known = [.. known];
        _bySpelling = _known.ToLookup(Spelling.OfMeaning);

        Table table = survey.Table;
        var strangers = survey[column].Values
            .Select(value => value.First)
            .Where(cell => !_known.Contains(cell.Text))
            .ToLookup(cell => _known.Contains(Match(cell.Text)));
        if (strangers[true].FirstOrDefault() is { } respelled)
        {
            table.Feedback.Warn($"{table.Describe(respelled)} is read as {Quote(Match(respelled.Text))}, "
                + "the spelling in the training file.");
        }

        if (strangers[false].ToArray() is [var first, .. var others])
        {
            string more = others.Length > 0 ? $"; nor does {List([.. others.Select(cell => cell.Text)], most: 5)}" : "";
            table.Feedback.Warn($"{table.Describe(first)} did not occur in training, and {whenUnknown}{more}.");
        }
    }

    /// <summary>The category that a value stands for, or else the value itself.</summary>
    public string Match(string value) =>
        value.Length > 0 && !_known.Contains(value) && _bySpelling[Spelling.OfMeaning(value)].ToList() is [var only]
            ? only
            : value;
}
