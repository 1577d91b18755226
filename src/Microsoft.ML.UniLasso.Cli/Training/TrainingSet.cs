using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Cli.Models;
using Microsoft.ML.UniLasso.Cli.Reading;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>A file, checked and typed, as data for the trainers.</summary>
internal sealed class TrainingSet : IDisposable
{
    private readonly CsvTable _table;
    private readonly int _target;
    private readonly int? _event;
    private readonly int? _weights;
    private readonly int? _group;

    private TrainingSet(CsvTable table, TrainingRequest request, Action<string> warn)
    {
        _table = table;
        _target = table.Require(request.Target, request.Event is null ? "--label" : "--time");
        _event = Find(request.Event, "--event");
        _weights = Find(request.Weights, "--weights");
        _group = Find(request.Group, "--group");
        int[] parts = [.. new[] { _target, _event, _weights, _group }.OfType<int>()];
        if (parts.GroupBy(column => column).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw ToolException.Usage($"Column {Quote(table.Names[twice.Key])} is named by two flags, but can play only one part.");
        HashSet<int> taken = [.. parts, .. table.RequireAll(request.Ignored, "--ignore")];
        HashSet<int> categorical = [.. table.RequireAll(request.Categorical, "--categorical")];

        var (survey, skipped) = SurveyRows([_event ?? _target, .. categorical], warn);
        var features = new FeatureColumns(survey, taken, categorical, warn);
        char decimalMark = survey.FindDecimalMark(
            features.Numeric.Concat(parts.Where(column => column != _group && survey[column].WordCount == 0)), warn);
        var finder = new OutcomeFinder(survey, request, decimalMark, warn);
        var outcome = _event is { } eventColumn ? finder.OfSurvival(_target, eventColumn) : finder.OfLabel(_target);

        Manifest = new Manifest
        {
            Task = outcome.Task,
            Label = _event is null ? table.Names[_target] : null,
            Time = _event is null ? null : table.Names[_target],
            Event = _event is null ? null : table.Names[_event.Value],
            Classes = outcome.Classes,
            Rows = survey.RowCount,
            SkippedRows = skipped,
            Missing = [.. table.Options.Missing],
        };
        Inputs = new ToolInputs([.. features.Numeric.Select(column => table.Names[column])], [.. features.Text.Select(column => table.Names[column])]);
        var inputColumns = Inputs.Columns(
            Manifest, (rows, slot) => (float)rows.Number(features.Numeric[slot], decimalMark), (rows, slot) => rows.Text(features.Text[slot]));
        Data = new TableView(survey, [.. inputColumns, .. outcome.Columns, .. WeightAndGroup(survey, finder)], rows => HasOutcome(rows) && HasWeight(rows));
    }

    public IDataView Data { get; }

    public ToolInputs Inputs { get; }

    public Manifest Manifest { get; }

    public string? WeightColumnName => _weights is null ? null : "Weight";

    public string? GroupColumnName => _group is null ? null : "Group";

    public static TrainingSet Open(TrainingRequest request, Action<string> warn, CancellationToken cancellation)
    {
        string?[] expected = [request.Target, request.Event, request.Weights, request.Group];
        var table = CsvTable.Open(request.Path, request.Reading, expected.OfType<string>(), warn, cancellation);
        try
        {
            return new TrainingSet(table, request, warn);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    public void Dispose() => _table.Dispose();

    private int? Find(string? name, string flag) => name is null ? null : _table.Require(name, flag);

    private bool HasOutcome(CsvRows rows) => !rows.IsMissing(_target) && !(_event is { } column && rows.IsMissing(column));

    // A row of weight 0 must not reach the means that replace missing values, nor the list of categories.
    private bool HasWeight(CsvRows rows) => _weights is not { } column
        || !((Numbers.TryParse(rows[column], '.', out double weight) || Numbers.TryParse(rows[column], ',', out weight)) && weight == 0);

    private (Survey Survey, long Skipped) SurveyRows(HashSet<int> listedColumns, Action<string> warn)
    {
        long skipped = 0, weightless = 0;
        int firstSkipped = 0;
        var survey = new Survey(_table, listedColumns, rows =>
        {
            if (!HasOutcome(rows))
            {
                firstSkipped = skipped++ == 0 ? rows.Line : firstSkipped;
                return false;
            }

            weightless += HasWeight(rows) ? 0 : 1;
            return HasWeight(rows);
        });

        string outcome = Quote(_table.Names[_target]) + (_event is { } column ? $" or {Quote(_table.Names[column])}" : "");
        if (survey.RowCount == 0)
        {
            throw new ToolException(
                weightless > 0 ? $"{_table.FileName} has no rows to fit: every weight is 0."
                : skipped > 0 ? $"{_table.FileName} has no rows to fit: every row lacks a value for {outcome}."
                : $"{_table.FileName} has no rows below its header.");
        }

        if (skipped > 0)
            warn($"Skipped {Count(skipped, "row")} with no value for {outcome}, the first in line {firstSkipped}.");
        return (survey, skipped);
    }

    private IEnumerable<ViewColumn> WeightAndGroup(Survey survey, OutcomeFinder finder)
    {
        foreach (int column in new[] { _weights, _group }.OfType<int>())
        {
            if (survey[column].FirstMissing is { } gap)
                throw new ToolException($"{_table.Place(gap.Line, column)}: the value is missing, but every row needs a {(column == _weights ? "weight" : "group")}.");
        }

        if (_weights is { } weights)
            yield return finder.NonNegative(WeightColumnName!, weights, "a weight");
        if (_group is { } group)
            yield return ViewColumn.Scalar(GroupColumnName!, TextDataViewType.Instance, rows => rows.Text(group).AsMemory());
    }
}
