using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>Matches a column's values to the categories that a model was trained on, and warns of those that differ.</summary>
internal sealed class CategoryMatcher
{
    private readonly int _column;
    private readonly HashSet<string> _known;
    private readonly ILookup<string, string> _bySpelling;

    public CategoryMatcher(ScoringFile file, int column, IEnumerable<string> known)
    {
        _column = column;
        _known = [.. known];
        _bySpelling = _known.ToLookup(Spelling.OfValue);

        var strangers = file.Survey[column].Values.Where(value => !_known.Contains(value.First.Text)).ToLookup(value => Match(value.First.Text) is not null);
        if (strangers[true].FirstOrDefault() is { First: var respelled })
            file.Warn($"{file.Survey.Describe(respelled)} is read as {Quote(Match(respelled.Text)!)}, the spelling in the training file.");
        if (strangers[false].ToList() is [var first, ..] unseen)
        {
            file.Warn($"{file.Survey.Describe(first.First)} did not occur in training, and adds nothing to the prediction"
                + (unseen.Count > 1 ? $"; nor does {List([.. unseen.Skip(1).Select(value => value.First.Text)], most: 5)}." : "."));
        }
    }

    /// <summary>The current row's category; empty if it is missing or unknown.</summary>
    public string Read(CsvRows rows) => Match(rows.Text(_column)) ?? "";

    private string? Match(string value) =>
        value.Length == 0 || _known.Contains(value) ? value : _bySpelling[Spelling.OfValue(value)].ToList() is [var only] ? only : null;
}
