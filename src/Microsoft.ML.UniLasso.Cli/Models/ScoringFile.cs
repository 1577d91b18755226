using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>A file to predict for. All of it is checked against the model before the first prediction is written.</summary>
internal sealed class ScoringFile
{
    private readonly Dictionary<string, int> _positions = [];

    public ScoringFile(CsvTable table, SavedModel model, Action<string> warn)
    {
        Warn = warn;
        var inputs = model.Inputs;
        HashSet<string> modelNames = [.. inputs.Numeric, .. inputs.Categorical];
        var absent = new List<string>();
        foreach (string name in inputs.Required(model))
        {
            // Where the model knows both "a" and "A", neither may stand in for the other.
            if (table.Find(name) is { } column && (table.Names[column] == name || !modelNames.Contains(table.Names[column])))
                _positions[name] = column;
            else
                absent.Add(name);
        }

        if (absent.Count > 0 && inputs.IsNameless)
            MatchByOrder(table, inputs.Required(model));
        else if (absent.Count > 0)
            throw new ToolException($"{table.FileName} lacks {Count(absent.Count, "column")} that the model needs: {List(absent)}. {table.DescribeHeader()}");

        Survey = SurveyRows(table, [.. inputs.Categorical.Select(PositionOf).OfType<int>()]);
        int[] numeric = [.. inputs.Numeric.Select(PositionOf).OfType<int>()];
        foreach (int column in numeric)
            Survey.RequireNumbers(column);
        DecimalMark = Survey.FindDecimalMark(numeric, warn);

        string[] empty = [.. _positions.Where(each => Survey[each.Value].FilledCount == 0).Select(each => each.Key)];
        if (Survey.RowCount > 0 && empty.Length > 0)
            warn($"No row has a value for {List(empty)}, which the model uses.");
    }

    public Survey Survey { get; }

    public char DecimalMark { get; }

    public Action<string> Warn { get; }

    /// <summary>Where the file has a column that the model requires; null for any other.</summary>
    public int? PositionOf(string name) => _positions.TryGetValue(name, out int column) ? column : null;

    private Survey SurveyRows(CsvTable table, HashSet<int> listedColumns)
    {
        long empty = 0;
        int firstEmpty = 0;
        var survey = new Survey(table, listedColumns, rows =>
        {
            if (rows.IsEmpty && empty++ == 0)
                firstEmpty = rows.Line;
            return true;
        });
        if (empty > 0)
            Warn($"Kept {Count(empty, "row")} of only empty cells, the first in line {firstEmpty}, as missing values.");
        return survey;
    }

    private void MatchByOrder(CsvTable table, string[] slots)
    {
        int[] columns = [.. table.NamedColumns];
        if (columns.Length != slots.Length)
        {
            throw new ToolException(
                $"The model's {slots.Length} inputs have no names, so {table.FileName} must have exactly that many columns, "
                + $"in the order of training. It has {columns.Length}.");
        }

        Warn("The model's inputs have no names, so the file's columns are taken in their order.");
        foreach (var (slot, column) in slots.Zip(columns))
            _positions[slot] = column;
    }
}
