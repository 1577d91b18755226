using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>A look at every cell before any is used, so that a column's type never rests on its first rows.</summary>
internal sealed class Survey
{
    private readonly ColumnProfile[] _columns;

    /// <param name="table">The file.</param>
    /// <param name="listedColumns">The columns whose distinct numbers are wanted, as well as their distinct words.</param>
    /// <param name="include">Chooses the rows that count.</param>
    public Survey(CsvTable table, IReadOnlySet<int> listedColumns, Func<CsvRows, bool> include)
    {
        Table = table;
        _columns = [.. Enumerable.Range(0, table.Names.Count).Select(column => new ColumnProfile(column, listedColumns.Contains(column)))];
        using var rows = table.ReadRows();
        while (rows.MoveNext())
        {
            if (!include(rows))
                continue;
            RowCount++;
            int line = rows.Line;
            foreach (var profile in _columns)
            {
                var content = rows[profile.Column];
                if (table.IsMissing(content))
                    profile.AddMissing(line);
                else
                    profile.Add(content, line);
            }
        }
    }

    public CsvTable Table { get; }

    public long RowCount { get; }

    public ColumnProfile this[int column] => _columns[column];

    /// <summary>The start of a message about a cell: its place and its text.</summary>
    public string Describe(Cell cell) => $"{Table.Place(cell.Line, cell.Column)}: {Quote(cell.Text)}";

    public void RequireNumbers(int column, string otherRemedy = "")
    {
        if (_columns[column].FirstWord is { } word)
        {
            throw new ToolException(
                $"{Describe(word)} is not a finite number. Correct it, or pass --missing {Quote(word.Text)} if it stands for a missing value.{otherRemedy}");
        }
    }

    /// <summary>The file's one decimal mark: the one that these columns show, else the one that its other numbers show.</summary>
    public char FindDecimalMark(IEnumerable<int> numericColumns, Action<string> warn)
    {
        var used = numericColumns.Select(column => _columns[column]).ToList();
        var withPoint = Earliest(used, profile => profile.FirstWithPoint);
        var withComma = Earliest(used, profile => profile.FirstWithComma);
        if (Table.Options.DecimalMark is { } given)
        {
            return (given == '.' ? withComma : withPoint) is { } against
                ? throw new ToolException($"{Describe(against)} does not have the decimal mark '{given}' that --decimal names.")
                : given;
        }

        if (withPoint is not null && withComma is not null)
        {
            throw new ToolException(
                $"{Describe(withComma)} has a decimal comma, but {Quote(withPoint.Text)} in line {withPoint.Line}, "
                + $"column {Quote(Table.Names[withPoint.Column])} has a decimal point. Use one of them throughout.");
        }

        var doubtfulPoint = Earliest(used, profile => profile.FirstDoubtfulPoint);
        var doubtfulComma = Earliest(used, profile => profile.FirstDoubtfulComma);
        char? shown = withPoint is not null ? '.' : withComma is not null ? ',' : MarkOfAllNumbers();
        if (shown is not { } mark)
        {
            // Files with semicolons come from the countries that write a thousand as 1.000.
            return (doubtfulComma ?? (Table.Delimiter == ';' ? doubtfulPoint : null)) is { } doubt
                ? throw new ToolException($"{Describe(doubt)} may have decimals or a thousands separator. Pass --decimal point or --decimal comma.")
                : '.';
        }

        if ((mark == '.' ? doubtfulComma : doubtfulPoint) is { } grouped)
            warn($"{Describe(grouped)} and its like are read with a thousands separator, because other numbers have the decimal mark '{mark}'.");
        return mark;
    }

    private static Cell? Earliest(List<ColumnProfile> profiles, Func<ColumnProfile, Cell?> pick) =>
        profiles.Select(pick).OfType<Cell>().MinBy(cell => cell.Line);

    private char? MarkOfAllNumbers()
    {
        var numeric = _columns.Where(profile => profile.WordCount == 0).ToList();
        return (numeric.Any(profile => profile.FirstWithPoint is not null), numeric.Any(profile => profile.FirstWithComma is not null)) switch
        {
            (true, false) => '.',
            (false, true) => ',',
            _ => null,
        };
    }
}
