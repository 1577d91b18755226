namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>Lays a leaderboard out for a terminal.</summary>
internal static class LeaderboardText
{
    public static string Format(Leaderboard board)
    {
        string[] headings = LeaderboardCells.Headings(board);
        string[][] table = [headings, .. board.Rows.Select(row => Array.ConvertAll(LeaderboardCells.Of(board, row), cell => cell.ReplaceLineEndings(" ")))];
        int[] widths = Enumerable.Range(0, headings.Length)
            .Select(column => table.Where(cells => column == 0 || cells.Length == headings.Length).Max(cells => cells[column].Length))
            .ToArray();
        string Line(string[] cells) => string.Join("  ", cells.Select((cell, column) =>
            column == 0 ? cell.PadRight(widths[0]) : cells.Length == headings.Length ? cell.PadLeft(widths[column]) : cell));

        List<string> lines = [LeaderboardCells.Summary(board), "", .. table.Select(Line), ""];
        if (board is { MostAccurate: { } best, Sparsest: { } sparsest })
        {
            lines.Add($"Most accurate: {best.Name}, {LeaderboardCells.Brief(board, best)}");
            lines.Add($"Sparsest within one standard error: {sparsest.Name}, {LeaderboardCells.Brief(board, sparsest)}");
        }
        else
        {
            lines.Add("No candidate completed.");
        }
        lines.AddRange(board.Warnings.Select(warning => $"Warning: {warning}"));
        return string.Join(Environment.NewLine, lines);
    }
}
