using Microsoft.ML.UniLasso.Comparison;
using static Microsoft.ML.UniLasso.Reporting.Display;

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

        page.Terms(Glossary.Of(board));
        page.Warnings(options.Warnings ?? board.Warnings);

        page.Heading("h2", "Leaderboard");
        page.Paragraph("Best first, measured on held-out rows and averaged over the folds. The sparsest good "
            + "candidate is shaded green, and the most accurate, if that is another, blue.");
        page.Table(
            LeaderboardCells.Headings(board),
            board.Rows.Select(row => new TableRow(LeaderboardCells.Of(board, row)) { Style = Style(board, row) }),
            "ranked");

        page.Heading("h2", $"{board.PrimaryMetric.ShortName} against features");
        page.Paragraph("Points are numbered as in the table. Bars reach one standard error either side. Candidates in "
            + "the band are about as good as the most accurate one.");
        page.Figure(LeaderboardPlot.Draw(board, options));

        if (board is { Sparsest: { SelectionFrequencies.Count: > 0 } chosen, MostAccurate: { } other })
            WriteFrequencies(page, other == chosen || other.FeaturesUsed is null ? [chosen] : [chosen, other]);
        return page.Finish(options);
    }

    private static string? Style(Leaderboard board, LeaderboardRow row) =>
        row == board.Sparsest ? "sparsest"
        : row == board.MostAccurate ? "best"
        : row.Status == CandidateStatus.Completed ? null
        : "unfinished";

    private static void WriteFrequencies(HtmlPage page, LeaderboardRow[] rows)
    {
        IReadOnlyDictionary<string, double> frequencies = rows[0].SelectionFrequencies;
        string cut = $" These are the {Count(MostFeatures)} most frequent of {Count(frequencies.Count)}.";
        page.Heading("h2", $"The features of {rows[0].Name}");
        page.Paragraph("The share of folds in which each was used." + (frequencies.Count > MostFeatures ? cut : ""));

        TableRow Row(string feature) =>
            new([feature, .. rows.Select(row => Percent(row.SelectionFrequencies.GetValueOrDefault(feature)))]);
        IEnumerable<string> features =
            frequencies.Keys.Order(StringComparer.Ordinal).OrderByDescending(f => frequencies[f]);
        page.Table(["Feature", .. rows.Select(row => row.Name)], features.Take(MostFeatures).Select(Row));
    }
}
