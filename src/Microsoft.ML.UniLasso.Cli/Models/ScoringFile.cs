using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>A file to apply a model to. All of it is checked against the model before the first prediction.</summary>
internal sealed class ScoringFile
{
    private readonly Dictionary<string, ColumnReader> _readers = [];

    /// <param name="table">The file.</param>
    /// <param name="model">The model.</param>
    /// <param name="roles">The file's label and its like, if they are to be read.</param>
    public ScoringFile(Table table, SavedModel model, Roles? roles)
    {
        CheckUnnamedColumns(table, model);
        List<(ColumnDecision Column, int Position)> found = Find(table, model);
        int[] Positions(params ColumnUse[] uses) =>
            [.. found.Where(each => uses.Contains(each.Column.Use)).Select(each => each.Position)];

        int[] listed = Positions(ColumnUse.Categories, ColumnUse.Strata);
        Survey = roles?.Survey(listed) ?? Survey.Take(table, listed, [], _ => true);
        if (Survey.Empty is { Count: > 0 } empty)
        {
            table.Feedback.Warn($"Kept {Count(empty.Count, "row")} of only empty cells, "
                + $"the first in {table.Line(empty.FirstLine)}, as missing values.");
        }

        int[] numeric = Positions(ColumnUse.Number, ColumnUse.Offset, ColumnUse.Exposure);
        Survey.Refuse(numeric.Select(column => Survey.NumberProblem(column)).Concat(found
            .Where(each => each.Column.Use == ColumnUse.Date)
            .Select(each => Survey.DateProblem(each.Position, each.Column.NeedsDays))));
        DecimalMark = Conventions.FindDecimalMark(Survey, [.. numeric, .. roles?.Numeric(Survey) ?? []]);
        foreach (var (column, position) in found)
        {
            bool? isDayFirst = column.Use == ColumnUse.Date
                ? Conventions.FindDateOrder(Survey, position, column.IsDayFirst)
                : null;
            _readers[column.Name] = new ColumnReader(column, position, DecimalMark, isDayFirst ?? true);
            if (numeric.Contains(position))
                CheckUnit(column, position);
        }

        string[] unfilled =
            [.. found.Where(each => Survey[each.Position].FilledCount == 0).Select(each => each.Column.Name)];
        if (Survey.RowCount > 0 && unfilled.Length > 0)
            table.Feedback.Warn($"No row has a value for {List(unfilled)}, which the model uses.");
    }

    public Survey Survey { get; }

    public char DecimalMark { get; }

    /// <summary>Opens a file with what the model remembers of how its training file was read.</summary>
    public static Table Open(
        string path,
        ReadingOptions options,
        SavedModel model,
        IEnumerable<string> otherNames,
        Scratch scratch,
        Feedback feedback)
    {
        if (model.Manifest.Plink is not null)
            throw new ToolException("This model was fitted to genotypes. Pass --plink in place of the data file.");
        IReadOnlyList<ColumnDecision> columns = model.Inputs.Columns;
        options = options with
        {
            Missing = [.. options.Missing, .. model.Manifest.Missing],
            IsForVersionOne = model.Manifest.Version == 1,
            KeepNa = [.. options.KeepNa, .. columns.Where(column => column.KeepsNa).Select(column => column.Name)],
            Format = options.Format with { HasHeader = options.Format.HasHeader ?? model.Manifest.HasHeader },
        };
        IEnumerable<string> names = columns.Where(column => column.IsFeature).Select(column => column.Name);
        return Table.Open(path, options, [.. names, .. otherNames], scratch, feedback);
    }

    /// <summary>How to read a column that the model requires; null for any other.</summary>
    public ColumnReader? ReaderOf(string name) => _readers.GetValueOrDefault(name);

    /// <summary>Refuses another unit than that of training, and points out a unit that one file lacks.</summary>
    public void CheckUnit(ColumnDecision column, int position)
    {
        ColumnProfile profile = Survey[position];
        Table table = Survey.Table;
        if (profile is { Unit: { } unit, FirstAmount: { } cell } && !Spelling.IsSameUnit(unit, column.Unit ?? ""))
        {
            // 5% is 5 here, but may have been 0.05 there.
            if (column.Unit is null && Amounts.IsCurrency(unit))
                return;
            string trained = column.Unit is null ? "had bare numbers" : $"had the unit {Quote(column.Unit)}";
            throw new ToolException($"{table.Describe(cell)} has the unit {Quote(unit)}, but the training file "
                + $"{trained}. Write the column as it was written there.");
        }

        if (profile is { Unit: null, FilledCount: > 0 } && column.Unit == "%")
            table.Feedback.Warn($"Column {Quote(column.Name)} has bare numbers, which are read as percent: 5 is 5%.");
    }

    /// <summary>Without a header, a column that is absent would silently shift all after it.</summary>
    private static void CheckUnnamedColumns(Table table, SavedModel model)
    {
        ColumnDecision[] trained = model.Manifest.Columns;
        int fewest = Array.FindLastIndex(trained, column => column.Use is < ColumnUse.Label or >= ColumnUse.Offset) + 1;
        if (model.Manifest.HasHeader == false && (table.Names.Count < fewest || table.Names.Count > trained.Length))
        {
            throw new ToolException($"The model knows its columns by position, so {table.FileName} needs the same "
                + $"{trained.Length} as the training file, but it has {table.Names.Count}. The label's may be empty.");
        }
    }

    private static List<(ColumnDecision Column, int Position)> Find(Table table, SavedModel model)
    {
        ColumnDecision[] required = model.Inputs.Required(model);
        HashSet<string> modelNames = [.. model.Inputs.Columns.Select(column => column.Name)];
        var found = new List<(ColumnDecision, int)>();
        var absent = new List<string>();
        foreach (ColumnDecision column in required)
        {
            // Where the model knows both "a" and "A", neither may stand in for the other.
            if (table.Find(column.Name) is { } position
                && (table.Names[position] == column.Name || !modelNames.Contains(table.Names[position])))
                found.Add((column, position));
            else
                absent.Add(column.Name);
        }

        if (absent.Count == 0)
            return found;
        if (!model.Inputs.IsNameless)
        {
            throw new ToolException($"{table.FileName} lacks {Count(absent.Count, "column")} that the model needs: "
                + $"{List(absent)}. {table.DescribeHeader()}");
        }

        int[] inOrder = [.. table.NamedColumns];
        if (inOrder.Length != required.Length)
        {
            throw new ToolException($"The model's {required.Length} inputs have no names, so {table.FileName} must "
                + $"have exactly that many columns, in the order of training. It has {inOrder.Length}.");
        }

        table.Feedback.Warn("The model's inputs have no names, so the file's columns are taken in their order.");
        return [.. required.Zip(inOrder)];
    }
}
