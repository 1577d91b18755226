using System.Text.RegularExpressions;
using Microsoft.ML.UniLasso.Files;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>
/// Finds the lines of a table that are not rows of data: totals, footnotes, and more lines of header.
/// </summary>
internal sealed partial class NonRows(Table table)
{
    private const int MostCandidates = 100_000;
    private const int MostLinesOfHeader = 3;

    private readonly Dictionary<int, Cell> _named = [];
    private readonly List<int> _headers = [];
    private readonly List<int> _notes = [];
    private readonly List<(int Line, string[] Cells)> _firstRows = [];
    private int _previousLine;

    /// <summary>The line of the last row that counts.</summary>
    public int LastLine { get; set; }

    public void Look(Rows rows)
    {
        if (rows.IsEmpty)
            return;

        // In a file to predict for, "New York," is more likely a row than a note, unless it stands apart.
        bool standsApart = rows.IsShort || rows.Line > _previousLine + 1 || _notes.Count > 0;
        if (rows.IsNote && (standsApart || !table.Options.KeepsEmptyRows))
            _notes.Add(rows.Line);
        else
            _notes.Clear();
        if (RepeatsHeader(rows))
            _headers.Add(rows.Line);
        else if (_firstRows.Count < MostLinesOfHeader)
            _firstRows.Add((rows.Line, [.. table.Names.Select((_, column) => rows.Text(column))]));
        _previousLine = rows.Line;
    }

    public void LookAtWord(ReadOnlySpan<char> content, int line, int column)
    {
        if (content.Length <= 40 && _named.Count < MostCandidates && SummaryWord().IsMatch(content))
            _named.TryAdd(line, new Cell(line, column, content.ToString()));
    }

    /// <summary>Takes what was found from the table, with a warning.</summary>
    public void Exclude(Survey survey, int[] outcome)
    {
        Exclude(_notes, "as a note below the table.");
        Exclude(_headers, "for repeating the header.");
        ColumnProfile[] numeric = [.. survey.Columns.Where(each => each.IsMostlyNumbers || each.HoldsAmounts)];
        Exclude(
            [.. _firstRows.TakeWhile(row => DescribesColumns(row.Cells, numeric)).Select(row => row.Line)],
            "as part of the header, since it has words where the rows have numbers.");
        bool endsFarAbove = outcome.Any(column => survey[column].Numbers.EndsFarAbove)
            || 2 * numeric.Count(each => each.Numbers.EndsFarAbove) > numeric.Length;
        if (table.Options.KeepsTotals || (_named.Count == 0 && !endsFarAbove))
            return;

        char mark = DecimalEvidence.Merge([.. numeric.Select(each => each.Marks)]).FirstMark ?? '.';
        var check =
            new TotalCheck([.. numeric.Select(each => each.Column)], outcome, table.Options.DecimalMark ?? mark);
        HashSet<int> totals = check.Find(table, _named.Keys.Append(LastLine).ToHashSet(), IsMean);

        // A spreadsheet's total may be stale, or cover hidden rows, so the last line need not add up.
        if (_named.TryGetValue(LastLine, out Cell? last) && PlainTotal().IsMatch(last.Text)
            && _named.Values.Count(cell => cell.Text == last.Text) == 1)
            totals.Add(LastLine);
        int[] lines = [.. totals.Order()];
        string name =
            lines.Length > 0 && _named.TryGetValue(lines[0], out Cell? first) ? $" ({Quote(first.Text)})" : "";
        Exclude(lines, $"as a total or mean of other rows{name}. To use such rows, pass --keep-totals.");
    }

    [GeneratedRegex(
        @"\b((sub-?|grand )?totals?|totale?|totaal|sum|summe|gesamt\w*|suma|somme|итого|всего|average|mean|avg)\b"
        + "|^(合計|合计|总计|all)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex SummaryWord();

    [GeneratedRegex(
        @"^((grand )?totals?|sum|summe|gesamt):?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PlainTotal();

    [GeneratedRegex("^(average|mean|avg):?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex MeanWord();

    /// <summary>
    /// Whether a row holds units or a survey's questions: no numbers, and different words over columns of numbers that
    /// have no words further down.
    /// </summary>
    private static bool DescribesColumns(string[] cells, ColumnProfile[] numeric) =>
        !numeric.Any(each => Amounts.IsDecorated(cells[each.Column]) || Amounts.Split(cells[each.Column]) is not null)
        && numeric.Where(each => each.WordCount <= MostLinesOfHeader && each.NumberCount > MostLinesOfHeader)
            .Select(each => cells[each.Column]).Where(cell => cell.Length > 0).Distinct().Count() > 1;

    private bool IsMean(int line) => _named.TryGetValue(line, out Cell? cell) && MeanWord().IsMatch(cell.Text);

    private bool RepeatsHeader(Rows rows)
    {
        for (int column = 0; column < table.Names.Count; column++)
        {
            if (!rows[column].SequenceEqual(table.Names[column]))
                return false;
        }

        return table.Source.Layout.HasHeader && table.Names.Count > 1;
    }

    private void Exclude(IReadOnlyList<int> lines, string reason)
    {
        if (lines.Count == 0)
            return;
        table.ExcludedLines.UnionWith(lines);
        string others = lines.Count > 1 ? $", with {lines.Count - 1} more," : "";
        table.Feedback.Warn($"{table.FileName}: {table.Line(lines[0])} is left out{others} {reason}");
    }
}
