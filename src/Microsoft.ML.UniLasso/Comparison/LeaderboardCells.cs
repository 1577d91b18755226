using System.Globalization;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>
/// The cells of a leaderboard's table. The Reporting package compiles this file too, so that text and HTML agree.
/// </summary>
internal static class LeaderboardCells
{
    private const string Unknown = "-";

    public static string Summary(Leaderboard board) => string.Create(
        CultureInfo.InvariantCulture,
        $"{board.NumberOfFolds}-fold cross-validation on {board.RowCount:N0} rows "
        + $"and {board.FeatureCount:N0} features, ranked by {board.PrimaryMetric.ShortName} "
        + $"(mean ± standard error; {(board.PrimaryMetric.HigherIsBetter ? "higher" : "lower")} is better)");

    public static string[] Headings(Leaderboard board) =>
        ["Candidate", .. board.Metrics.Select(m => m.ShortName), "Features", "Sign flips", "Stability", "Fit time"];

    /// <summary>
    /// One cell for each heading; or, for a candidate that did not complete, its name and the reason.
    /// </summary>
    public static string[] Of(Leaderboard board, LeaderboardRow row) => row.Status switch
    {
        CandidateStatus.Completed =>
        [
            row.Name,
            .. board.Metrics.Select(metric => row.Metrics.GetValueOrDefault(metric)?.ToString() ?? Unknown),
            Number(row.FeaturesUsed, "0.0"),
            Number(row.SignFlips, "0.0"),
            Number(row.Stability, "0.00"),
            Number(row.FitTime?.TotalMilliseconds, "#,0' ms'"),
        ],
        CandidateStatus.Failed => [row.Name, $"Failed: {row.Error}"],
        _ => [row.Name, $"{row.Error}"],
    };

    /// <summary>The primary metric and the size of a candidate that completed.</summary>
    public static string Brief(Leaderboard board, LeaderboardRow row) =>
        $"{board.PrimaryMetric.ShortName} {row.PrimaryEstimate}"
            + (row.FeaturesUsed is null ? "" : $" with {Number(row.FeaturesUsed, "0.0")} features");

    private static string Number(double? value, string format) =>
        value?.ToString(format, CultureInfo.InvariantCulture) ?? Unknown;
}
