using Microsoft.ML.UniLasso.Comparison;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>The page of a comparison.</summary>
internal static class LeaderboardPage
{
    private const int MostFeatures = 200;

    public static string Write(Leaderboard board, ReportOptions options)
    {
        var page = new HtmlPage(options.Title ?? "Comparison of trainers");
        page.Paragraph(LeaderboardCells.Summary(board) + ".");
        if (board is { MostAccurate: { } best, Sparsest: { } sparsest })
        {
            page.Facts(
                new Fact("Most accurate", best.Name, LeaderboardCells.Brief(board, best)),
                new Fact("Sparsest within one standard error", sparsest.Name, LeaderboardCells.Brief(board, sparsest)));
        }
        page.Warnings(board.Warnings);

        page.Heading("h2", "Leaderboard");
        page.Paragraph("Features and sign flips are means over the folds. A sign flip is a coefficient that opposes its feature's own effect. "
            + "Stability is the overlap of the folds' features: 1 if all chose the same.");
        page.Table(LeaderboardCells.Headings(board), board.Rows.Select(row => new TableRow(
            LeaderboardCells.Of(board, row),
            row == board.Sparsest ? "sparsest" : row == board.MostAccurate ? "best" : row.Status == CandidateStatus.Completed ? null : "unfinished")));

        page.Heading("h2", $"{board.PrimaryMetric.ShortName} against features");
        page.Paragraph("Bars reach one standard error either side. The band is that of the most accurate candidate.");
        page.Figure(LeaderboardPlot.Draw(board, options));

        if (board.Sparsest is { SelectionFrequencies.Count: > 0 } chosen)
            WriteFrequencies(page, [.. new[] { chosen, board.MostAccurate! }.Distinct().Where(row => row.FeaturesUsed is not null)]);
        return page.ToString();
    }

    private static void WriteFrequencies(HtmlPage page, LeaderboardRow[] rows)
    {
        var frequencies = rows[0].SelectionFrequencies;
        page.Heading("h2", $"The features of {rows[0].Name}");
        page.Paragraph("The share of folds in which each was used."
            + (frequencies.Count > MostFeatures ? $" These are the {Display.Count(MostFeatures)} most frequent of {Display.Count(frequencies.Count)}." : ""));
        page.Table(
            ["Feature", .. rows.Select(row => row.Name)],
            frequencies.OrderByDescending(feature => feature.Value).ThenBy(feature => feature.Key, StringComparer.Ordinal).Take(MostFeatures)
                .Select(feature => new TableRow([feature.Key, .. rows.Select(row => Display.Percent(row.SelectionFrequencies.GetValueOrDefault(feature.Key)))])));
    }
}
