using System.Globalization;
using Microsoft.ML.UniLasso.Cli.Reading;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>Reads one of a model's columns from a file, in training and in scoring alike.</summary>
/// <param name="Column">What the column is to the model.</param>
/// <param name="Position">Where this file has it.</param>
/// <param name="DecimalMark">This file's decimal mark.</param>
/// <param name="IsDayFirst">The order of day and month in this file.</param>
internal sealed record ColumnReader(ColumnDecision Column, int Position, char DecimalMark, bool IsDayFirst)
{
    /// <summary>Brings a category to its spelling in training.</summary>
    public CategoryMatcher? Matcher { get; init; }

    /// <summary>NaN if the cell is missing.</summary>
    public float Number(Rows rows) => (float)(Column.Use switch
    {
        ColumnUse.Date when Column.Origin is null => Date(rows)?.TimeOfDay.TotalDays ?? double.NaN,
        ColumnUse.Date => (Date(rows)?.UtcDateTime - Column.Origin?.ToDateTime(default))?.TotalDays ?? double.NaN,
        ColumnUse.Exposure => rows.Number(Position, DecimalMark) is > 0 and var size ? Math.Log(size) : double.NaN,
        _ => rows.Number(Position, DecimalMark),
    });

    /// <summary>Empty if the cell is missing.</summary>
    public string Category(Rows rows, DatePart? part)
    {
        if (part is null)
            return Matcher?.Match(rows.Text(Position)) ?? rows.Text(Position);
        string format = part switch { DatePart.Month => "MMM", DatePart.Weekday => "ddd", _ => "HH" };
        return Date(rows)?.ToString(format, CultureInfo.InvariantCulture) ?? "";
    }

    /// <summary>ML.NET parts words only at spaces, and drops punctuation: "good,bad" would be one word.</summary>
    public string Text(Rows rows) => string.Concat(
        rows.Text(Position)
            .Select(c => char.IsWhiteSpace(c) || (char.IsPunctuation(c) && c is not ('\'' or '’')) ? ' ' : c));

    private DateTimeOffset? Date(Rows rows) => rows.IsMissing(Position)
        ? null
        : Dates.Parse(rows[Position])?.Read(IsDayFirst) ?? throw rows.Refuse(Position, "is not a date");
}
