namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>A table of plain text to add to a page, such as what became of each column of a file.</summary>
public sealed class ReportTable
{
    /// <summary>Copies a table.</summary>
    /// <param name="title">The heading of its section.</param>
    /// <param name="columnHeadings">At least one.</param>
    /// <param name="rows">Each with a cell for every column.</param>
    public ReportTable(string title, IEnumerable<string> columnHeadings, IEnumerable<IEnumerable<string>> rows)
    {
        ArgumentNullException.ThrowIfNull(title);
        ArgumentNullException.ThrowIfNull(columnHeadings);
        ArgumentNullException.ThrowIfNull(rows);
        Title = title;
        ColumnHeadings = [.. columnHeadings.Select(heading => heading ?? "")];
        Rows = [.. rows.Select(row => row?.Select(cell => cell ?? "").ToArray() ?? [])];
        if (ColumnHeadings.Length == 0 || Array.Exists(Rows, row => row.Length != ColumnHeadings.Length))
            throw new ArgumentException("A table needs a column, and every row a cell for each.", nameof(rows));
    }

    internal string Title { get; }

    internal string[] ColumnHeadings { get; }

    internal string[][] Rows { get; }
}
