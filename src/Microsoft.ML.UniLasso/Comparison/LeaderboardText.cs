namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>Lays a leaderboard out for a terminal.</summary>
internal static class LeaderboardText
{
    public static string Format(Leaderboard board)
    {
        string[] headings = LeaderboardCells.Headings(board);
        string[] Cells(LeaderboardRow row) =>
            Array.ConvertAll(LeaderboardCells.Of(board, row), cell => cell.ReplaceLineEndings(" "));
        string[][] table = [headings, .. board.Rows.Select(Cells)];

        // The message of a candidate that did not complete takes the rest of its line.
        bool IsAligned(string[] cells, int column) => column == 0 || cells.Length == headings.Length;
        int[] widths = [.. headings.Select(
            (_, column) => table.Where(cells => IsAligned(cells, column)).Max(cells => cells[column].Length))];
        string Line(string[] cells) => string.Join("  ", cells.Select((cell, column) =>
            column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(IsAligned(cells, column) ? widths[column] : 0)));

        List<string> lines = [LeaderboardCells.Summary(board), "", .. table.Select(Line), ""];
        if (board is { MostAccurate: { } best, Sparsest: { } sparsest })
        {
            lines.Add($"Most accurate: {best.Name}, {LeaderboardCells.Brief(board, best)}");
            lines.Add(
                $"Sparsest within one standard error: {sparsest.Name}, {LeaderboardCells.Brief(board, sparsest)}");
        }
        else
        {
            lines.Add("No candidate completed.");
        }
        lines.AddRange(board.Warnings.Select(warning => $"Warning: {warning}"));
        return string.Join(Environment.NewLine, lines);
    }
}
