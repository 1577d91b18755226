using Microsoft.ML.UniLasso.Files;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>A look at every cell before any is used, so that a column's type never rests on its first rows.</summary>
internal sealed class Survey
{
    private const int MostProblems = 10;

    private readonly ColumnProfile[] _columns;

    private Survey(Table table, IReadOnlySet<int> listedColumns, int[] outcome, Func<Rows, bool> include)
    {
        Table = table;
        NonRows = new NonRows(table);
        _columns = [.. table.Names.Select((_, column) => new ColumnProfile(column, listedColumns.Contains(column)))];
        using Rows rows = table.ReadRows();
        while (rows.MoveNext())
        {
            NonRows.Look(rows);
            if (rows.IsEmpty)
                Empty.Add(rows.Line);
            if (outcome.Any(rows.IsMissing))
                Unlabelled.Add(rows.Line);
            else if (include(rows))
                Add(rows);
            else
                Weightless.Add(rows.Line);
        }
    }

    public Table Table { get; }

    /// <summary>The number of rows that count.</summary>
    public long RowCount { get; private set; }

    /// <summary>The rows that lack an outcome, and do not count.</summary>
    public Tally Unlabelled { get; } = new();

    /// <summary>The other rows that do not count.</summary>
    public Tally Weightless { get; } = new();

    /// <summary>The rows of only empty cells, where those are kept.</summary>
    public Tally Empty { get; } = new();

    public IReadOnlyList<ColumnProfile> Columns => _columns;

    private NonRows NonRows { get; }

    public ColumnProfile this[int column] => _columns[column];

    /// <summary>Surveys a table, and takes from it the lines that turn out not to be rows.</summary>
    /// <param name="table">The file.</param>
    /// <param name="listedColumns">The columns whose distinct numbers are wanted, as well as their words.</param>
    /// <param name="outcome">The columns without which a row does not count.</param>
    /// <param name="include">Chooses among the other rows.</param>
    public static Survey Take(Table table, IEnumerable<int> listedColumns, int[] outcome, Func<Rows, bool> include)
    {
        HashSet<int> listed = [.. listedColumns];
        var first = new Survey(table, listed, outcome, include);
        first.NonRows.Exclude(first, outcome);
        int[] unlisted = [.. first._columns.Where(each => each.NeedsListing).Select(each => each.Column)];
        listed.UnionWith(unlisted);
        return table.ExcludedLines.Count + unlisted.Length == 0 ? first : new Survey(table, listed, outcome, include);
    }

    /// <summary>Throws all problems in one message, so that one round of corrections is enough.</summary>
    public static void Refuse(IEnumerable<string?> problems)
    {
        string[] all = [.. problems.OfType<string>()];
        string more = all.Length > MostProblems ? $" And {all.Length - MostProblems} more." : "";
        if (all.Length > 1)
            throw new ToolException(
                $"{all.Length} columns cannot be read. {string.Join(' ', all.Take(MostProblems))}{more}");
        if (all.Length == 1)
            throw new ToolException(all[0]);
    }

    /// <summary>What keeps a column from being numbers, with the remedy; null if nothing does.</summary>
    public string? NumberProblem(int column, string otherRemedy = "")
    {
        ColumnProfile profile = _columns[column];
        if (profile.FirstNonNumber is not { } cell)
            return null;
        string start = Table.Describe(cell);
        if (profile.FirstAmount is { } amount && amount.Line != cell.Line && Amounts.Split(cell.Text) is not null)
        {
            return $"{start} does not have the unit of {Quote(amount.Text)} in {Table.Line(amount.Line)}. "
                + $"Write the column in one unit.{otherRemedy}";
        }

        return Amounts.IsDecorated(cell.Text)
            ? $"{start} is a number with a unit or a sign that the others lack. Write a bare number.{otherRemedy}"
            : $"{start} is not a finite number. {CorrectOrDeclare(cell)}{otherRemedy}";
    }

    /// <summary>What keeps a column from being dates, with the remedy; null if nothing does.</summary>
    public string? DateProblem(int column, bool needsDays) =>
        (_columns[column].FirstNonDate ?? (needsDays ? _columns[column].Dates?.FirstWithoutDay : null)) is { } cell
            ? $"{Table.Describe(cell)} is not a date such as 2024-01-31. {CorrectOrDeclare(cell)}"
            : null;

    public void RequireNumbers(int column, string otherRemedy = "") => Refuse([NumberProblem(column, otherRemedy)]);

    private static string CorrectOrDeclare(Cell cell) =>
        $"Correct it, or pass --missing {Quote(cell.Text)} if it stands for a missing value.";

    private void Add(Rows rows)
    {
        RowCount++;
        foreach (ColumnProfile profile in _columns)
        {
            ReadOnlySpan<char> content = rows[profile.Column];
            if (Table.IsMissing(content, profile.Column))
                profile.AddMissing(content, rows.Line);
            else if (!profile.Add(content, rows.Line))
                NonRows.LookAtWord(content, rows.Line, profile.Column);
        }

        NonRows.LastLine = rows.Line;
    }
}

/// <summary>Counts rows of one kind, and remembers where the first is.</summary>
internal sealed class Tally
{
    public long Count { get; private set; }

    public int FirstLine { get; private set; }

    public void Add(int line)
    {
        FirstLine = Count == 0 ? line : FirstLine;
        Count++;
    }
}
