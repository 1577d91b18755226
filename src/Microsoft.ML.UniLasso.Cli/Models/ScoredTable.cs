using Microsoft.ML.UniLasso.Cli.Reading;
using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>A file's rows beside their predictions, one row in memory at a time.</summary>
internal sealed class ScoredTable : IScoredRows
{
    private readonly ScoringFile _file;
    private readonly int[] _kept;
    private readonly Predictions _predictions;

    /// <param name="model">The model.</param>
    /// <param name="file">The rows to predict for.</param>
    /// <param name="kept">The columns of the file that go before the predictions.</param>
    public ScoredTable(SavedModel model, ScoringFile file, IEnumerable<int> kept)
    {
        _file = file;
        // A delimiter at the end of each line makes a column with neither a name nor a value.
        _kept = [.. kept.Distinct()
            .Where(column => file.Survey.Table.Names[column].Length > 0 || file.Survey[column].FilledCount > 0)];
        _predictions = new Predictions(model, new TableView(file.Survey, model.Inputs.Bind(model, file), _ => true));

        // Scripts look predictions up by name, so it is the file's column that gives way.
        HashSet<string> used = [.. _predictions.Names];
        string Unique(string name) => used.Add(name) ? name : Unique($"input_{name}");
        Names = [.. _kept.Select(column => Unique(file.Survey.Table.Names[column])), .. _predictions.Names];
    }

    public IReadOnlyList<string> Names { get; }

    public long RowCount => _file.Survey.RowCount;

    public IEnumerable<object?[]> ReadRows()
    {
        var unscored = new Tally();
        using var rows = _file.Survey.Table.ReadRows();
        while (rows.MoveNext() && _predictions.MoveNext())
        {
            if (!_predictions.HasPrediction)
                unscored.Add(rows.Line);
            yield return [.. _kept.Select(column => Copy(rows, column)), .. _predictions.Values];
        }

        if (unscored.Count > 0)
        {
            Table table = _file.Survey.Table;
            table.Feedback.Warn($"No prediction for {Wording.Count(unscored.Count, "row")}, the first in "
                + $"{table.Line(unscored.FirstLine)}: a value is far too large, an exposure is not positive, "
                + "or a value is missing and the model does not replace it.");
        }
    }

    public void Dispose() => _predictions.Dispose();

    /// <summary>A cell as it stands, except that numbers get the decimal point that the predictions have.</summary>
    private string Copy(Rows rows, int column)
    {
        var content = rows[column];
        bool hasComma = _file.DecimalMark == ',' && _file.Survey[column] is { IsMostlyNumbers: true, Marks.Point: null }
            && content.ContainsAny(',', '.');
        return hasComma && Numbers.TryParse(content, ',', out _)
            ? Numbers.Ungroup(content, ',').Replace(',', '.')
            : content.ToString();
    }
}
