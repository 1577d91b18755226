using Microsoft.ML.UniLasso.Cli.Output;
using Microsoft.ML.UniLasso.Cli.Reading;
using Microsoft.ML.UniLasso.Files;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>The columns of a file that are not features: the label, the weights, the groups and so on.</summary>
internal sealed class Roles
{
    private readonly Table _table;
    private readonly Dictionary<ColumnUse, int> _positions;
    private readonly int? _weights;

    public Roles(Table table, IReadOnlyDictionary<ColumnUse, string> names)
    {
        _table = table;
        _positions = names.ToDictionary(role => role.Key, role => table.Require(role.Value, FlagOf(role.Key)));
        if (_positions.Values.GroupBy(column => column).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw ToolException.Usage(
                $"Column {Quote(table.Names[twice.Key])} is named by two flags, but can play only one part.");
        }

        _weights = this[ColumnUse.Weights] ?? this[ColumnUse.Counts];
        Outcome = Positions(ColumnUse.Label, ColumnUse.Time, ColumnUse.Event);
    }

    /// <summary>The label, or the time and the event.</summary>
    public int[] Outcome { get; }

    public IReadOnlyDictionary<ColumnUse, int> All => _positions;

    public int? this[ColumnUse role] => _positions.TryGetValue(role, out int column) ? column : null;

    public static string FlagOf(ColumnUse role) => $"--{Json.Word(role)}";

    /// <summary>What the ML.NET column of a role is called; null if no column has that role.</summary>
    public string? ViewName(ColumnUse role) => _positions.ContainsKey(role) ? $"{role}" : null;

    public string? WeightsViewName => ViewName(ColumnUse.Weights) ?? ViewName(ColumnUse.Counts);

    public bool Includes(Rows rows) => !Array.Exists(Outcome, rows.IsMissing) && HasWeight(rows);

    /// <summary>Surveys the rows that have an outcome and a weight.</summary>
    public Survey Survey(IEnumerable<int> listedColumns)
    {
        int[] listed =
            [.. listedColumns, .. Positions(ColumnUse.Label, ColumnUse.Event, ColumnUse.Group, ColumnUse.Strata)];
        var survey = Reading.Survey.Take(_table, listed, Outcome, HasWeight);
        string outcome = string.Join(" or ", Outcome.Select(column => Quote(_table.Names[column])));
        if (survey.RowCount == 0)
        {
            throw new ToolException($"{_table.FileName} has no rows " + (
                survey.Weightless.Count > 0 ? "to use: every weight is 0."
                : survey.Unlabelled.Count > 0 ? $"to use: every row lacks a value for {outcome}."
                : "below its header."));
        }

        if (survey.Unlabelled is { Count: > 0 } skipped)
        {
            _table.Feedback.Warn($"Skipped {Count(skipped.Count, "row")} with no value for {outcome}, "
                + $"the first in {_table.Line(skipped.FirstLine)}.");
        }

        return survey;
    }

    /// <summary>The columns that hold numbers, and so bear on the decimal mark.</summary>
    public IEnumerable<int> Numeric(Survey survey) => _positions
        .Where(
            role => role.Key is not (ColumnUse.Group or ColumnUse.Strata) && survey[role.Value].FirstNonNumber is null)
        .Select(role => role.Value);

    /// <summary>Checks all but the label and the event, and makes their ML.NET columns.</summary>
    public List<ViewColumn> View(Survey survey, char decimalMark)
    {
        var view = new List<ViewColumn>();
        foreach (var (role, column) in _positions.Where(each => each.Key is not (ColumnUse.Label or ColumnUse.Event)))
        {
            Check(role, survey, survey[column]);
            if (role is ColumnUse.Group or ColumnUse.Strata)
                view.Add(ViewColumn.Text($"{role}", rows => rows.Text(column)));
            else if (role is not (ColumnUse.Offset or ColumnUse.Exposure))
                view.Add(ViewColumn.Number($"{role}", rows => (float)rows.Number(column, decimalMark)));
        }

        if (this[ColumnUse.Entry] is { } entry)
            CheckEntries(entry, this[ColumnUse.Time]!.Value, decimalMark);
        return view;
    }

    private static string Noun(ColumnUse role) => role switch
    {
        ColumnUse.Weights => "a weight",
        ColumnUse.Counts => "a count",
        ColumnUse.Group => "a group",
        ColumnUse.Offset => "an offset",
        ColumnUse.Exposure => "an exposure",
        ColumnUse.Strata => "a stratum",
        ColumnUse.Entry => "an entry time",
        _ => "a time",
    };

    private int[] Positions(params ColumnUse[] roles) => [.. roles.Select(role => this[role]).OfType<int>()];

    // A row of weight 0 must not reach the means that replace missing values, nor the list of categories.
    private bool HasWeight(Rows rows) =>
        _weights is not { } column || (Amounts.Parse(rows[column], '.') ?? Amounts.Parse(rows[column], ',')) != 0;

    private void Check(ColumnUse role, Survey survey, ColumnProfile profile)
    {
        void Refuse(Cell? cell, string problem)
        {
            if (cell is not null)
                throw new ToolException($"{_table.Describe(cell)} {problem}");
        }

        if (profile.FirstMissing is { } gap)
        {
            string keep =
                profile.FirstNa is null ? "" : $" If NA is one, pass --keep-na {Quote(_table.Names[gap.Column])}.";
            throw new ToolException($"{_table.Place(gap.Line, gap.Column)}: the value is missing, but every row needs "
                + $"{Noun(role)}.{(role is ColumnUse.Group or ColumnUse.Strata ? keep : "")}");
        }

        if (role is ColumnUse.Group or ColumnUse.Strata)
            return;
        if (profile is { FirstNonDate: null, FirstWord: not null })
            Refuse(
                profile.FirstWord, $"is a date, but {FlagOf(role)} needs a number, such as the days since the start.");
        survey.RequireNumbers(profile.Column);
        if (role != ColumnUse.Offset)
            Refuse(profile.FirstNegative, $"is negative, which {Noun(role)} cannot be.");
        if (role == ColumnUse.Exposure)
            Refuse(profile.FirstZero, "is no exposure, so the row says nothing about the rate. Remove such rows.");
        if (role == ColumnUse.Counts)
            Refuse(profile.FirstFraction, "is not a whole number of rows. For other weights, pass --weights instead.");
    }

    private void CheckEntries(int entry, int time, char decimalMark)
    {
        using Rows rows = _table.ReadRows();
        while (rows.MoveNext())
        {
            if (Includes(rows) && rows.Number(entry, decimalMark) > rows.Number(time, decimalMark))
                throw rows.Refuse(
                    entry, $"is after the row's time of {rows[time]}. Both must count from the same start");
        }
    }
}
