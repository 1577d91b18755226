using Microsoft.ML.UniLasso.Files;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>Settles how a file writes numbers and dates, or asks for the flag that does.</summary>
internal static class Conventions
{
    /// <summary>The file's one decimal mark: the one that these columns show, else that of its other numbers.</summary>
    public static char FindDecimalMark(Survey survey, IEnumerable<int> numericColumns)
    {
        Table table = survey.Table;
        ColumnProfile[] used = [.. numericColumns.Select(column => survey[column])];
        var seen = DecimalEvidence.Merge([.. used.Select(profile => profile.Marks)]);
        if (table.Source.HasTypedDecimals && (seen.Comma is not null || table.Options.DecimalMark == ','))
        {
            string what =
                seen.Comma is { } cell ? $"{table.Describe(cell)} is text" : $"{table.FileName} cannot be read";
            throw new ToolException(
                $"{what} with a decimal comma, but other cells hold numbers. Store all as numbers.");
        }

        if (table.Options.DecimalMark is { } given)
        {
            return (given == '.' ? seen.Comma : seen.Point) is { } against
                ? throw new ToolException(
                    $"{table.Describe(against)} lacks the decimal mark '{given}' that --decimal names.")
                : given;
        }

        if (seen is { Point: { } point, Comma: { } comma })
        {
            throw new ToolException($"{table.Describe(comma)} has a decimal comma, but {Quote(point.Text)} in "
                + $"{Where(point, table)} has a decimal point. Use one of them throughout.");
        }

        if ((seen.FirstMark ?? MarkOfAllNumbers(survey)) is not { } mark)
        {
            return used.Select(profile => Doubt(profile, table)).OfType<Cell>().MinBy(cell => cell.Line) is { } doubt
                ? throw new ToolException($"{table.Describe(doubt)} may have decimals or a thousands separator. "
                    + "Pass --decimal point or --decimal comma.")
                : '.';
        }

        Cell? grouped = mark == '.' ? seen.DoubtfulComma : seen.DoubtfulPoint;
        if (grouped is not null && !table.Source.HasTypedDecimals && survey[grouped.Column].Marks.FirstMark is null)
        {
            table.Feedback.Warn($"{table.Describe(grouped)} and its like are read with a thousands separator, "
                + $"because other numbers have the decimal mark '{mark}'.");
        }

        return mark;
    }

    /// <summary>
    /// Whether a column's dates have the day before the month; null if their spelling makes no difference.
    /// </summary>
    /// <param name="survey">The file.</param>
    /// <param name="column">The column.</param>
    /// <param name="inTraining">The order in the file that a model was fitted to, if that had one.</param>
    public static bool? FindDateOrder(Survey survey, int column, bool? inTraining = null)
    {
        Table table = survey.Table;
        if (survey[column].Dates is not { } dates)
            return null;
        if (dates is { OnlyDayFirst: { } dayFirst, OnlyMonthFirst: { } monthFirst })
        {
            throw new ToolException($"{table.Describe(monthFirst)} has the month first, but {Quote(dayFirst.Text)} in "
                + $"{table.Line(dayFirst.Line)} has the day first. Write all dates one way, best as 2024-01-31.");
        }

        bool? given = table.Options.IsDayFirst;
        if (given is not null && (given.Value ? dates.OnlyMonthFirst : dates.OnlyDayFirst) is { } against)
            throw new ToolException($"{table.Describe(against)} is not a date in the order that --date-order names.");
        if (dates.IsDayFirst is not null || dates.Doubtful is not { } doubt)
            return dates.IsDayFirst;

        bool[] elsewhere = [.. survey.Columns.Select(profile => profile.Dates?.IsDayFirst).OfType<bool>().Distinct()];
        bool? order = given ?? (elsewhere is [bool only] ? only : dates.IsDotted ? true : null);
        if (order is null && inTraining is { } trained)
        {
            table.Feedback.Warn($"{table.Describe(doubt)} is read with the {(trained ? "day" : "month")} first, as in "
                + "the training file. --date-order sets the order.");
        }

        return order ?? inTraining ?? throw new ToolException($"{table.Describe(doubt)} may have the day or the month "
            + "first, and no other date shows which. Pass --date-order dmy or --date-order mdy.");
    }

    private static string Where(Cell cell, Table table) =>
        $"{table.Line(cell.Line)}, {table.Source.Terms.Cell} {Quote(table.Names[cell.Column])}";

    /// <summary>
    /// Where dollars, pounds, yen and rupees are written, a comma separates thousands. Euros are written both ways.
    /// </summary>
    private static Cell? Doubt(ColumnProfile profile, Table table) => profile.Unit switch
    {
        "$" or "US$" or "USD" or "£" or "GBP" or "¥" or "₹" when table.Source.Delimiter != ';' => null,
        var unit when Amounts.IsCurrency(unit) => profile.Marks.DoubtfulComma ?? profile.Marks.DoubtfulPoint,
        _ => profile.Marks.Doubt(table.Source.Delimiter),
    };

    private static char? MarkOfAllNumbers(Survey survey)
    {
        var all =
            DecimalEvidence.Merge([.. survey.Columns.Where(each => each.WordCount == 0).Select(each => each.Marks)]);
        return survey.Table.Source.HasTypedDecimals ? '.'
            : all.Point is null || all.Comma is null ? all.FirstMark
            : null;
    }
}
