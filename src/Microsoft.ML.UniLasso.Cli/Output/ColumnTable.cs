using Microsoft.ML.UniLasso.Cli.Models;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>What the tool made of a file's columns, in a table that stays short however wide the file is.</summary>
internal static class ColumnTable
{
    private const int MostRows = 15;
    private const int MostNamesInARow = 4;

    public static string[] Headings => ["Column", "Used as", "Missing cells", "Note"];

    /// <summary>A row for each column or, if those are too many, one for all that are used alike.</summary>
    public static List<string[]> Rows(IReadOnlyList<ColumnDecision> columns)
    {
        bool isShort = columns.Count <= MostRows;
        var groups = columns
            .Select((column, index) =>
                (Column: column, Name: column.Name.Length > 0 ? column.Name : $"(column {index + 1})"))
            .GroupBy(each => (isShort ? each.Name : "", Use(each.Column), Note(each.Column), each.Column.Missing > 0));
        return [.. groups.Select(same =>
        {
            ColumnDecision first = same.First().Column;
            string names = string.Join(", ", same.Take(MostNamesInARow).Select(each => each.Name))
                + (same.Count() > MostNamesInARow ? $" and {same.Count() - MostNamesInARow} more" : "");
            var (fewest, most) = (same.Min(each => each.Column.Missing), same.Max(each => each.Column.Missing));
            string missing = most == 0 ? "" : fewest == most ? $"{most}" : $"{fewest} to {most}";
            return new[] { names, Use(first), missing, Note(first) };
        })];
    }

    private static string Use(ColumnDecision column) => column.Use switch
    {
        ColumnUse.LeftOut => "left out",
        ColumnUse.Text => "words",
        ColumnUse.Date => $"date: {string.Join(", ", column.DateParts!.Select(part => Json.Word(part)))}",
        _ => Json.Word(column.Use),
    } + (column.IsCovariate ? " (covariate)" : "");

    private static string Note(ColumnDecision column)
    {
        string?[] notes =
        [
            column.Note,
            column.Unit is { } unit ? $"in {unit}" : null,
            column.Origin is { } origin ? $"days since {origin:yyyy-MM-dd}" : null,
            column.IsDayFirst is { } isDayFirst ? $"{(isDayFirst ? "day" : "month")} first" : null,
            column is { Missing: > 0, Use: ColumnUse.Number or ColumnUse.Date } ? "filled with the mean" : null,
            column.HasMissingFeature ? "\"is missing\" is a feature" : null,
        ];
        return string.Join("; ", notes.OfType<string>());
    }
}
