using Microsoft.ML.UniLasso.Files;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>Writes reports and leaderboards as HTML pages that have no script and load nothing.</summary>
public static class HtmlExtensions
{
    /// <summary>A page with the model's accuracy, warnings, features and path.</summary>
    public static string ToHtml(this UniLassoReport report, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(report);
        return ModelPage.Write([report], ReportOptions.Check(options));
    }

    /// <summary>
    /// A page with a section for each class of a multiclass model. A list of one report gives that report's page.
    /// </summary>
    public static string ToHtml(this IReadOnlyList<UniLassoReport> reports, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(reports);
        return reports.Count > 0 && reports.All(report => report is not null)
            ? ModelPage.Write(reports, ReportOptions.Check(options))
            : throw new ArgumentException("Pass at least one report, and no null.", nameof(reports));
    }

    /// <summary>A page with the figures and plots of an accuracy, such as that of a model on new rows.</summary>
    public static string ToHtml(this UniLassoAccuracy accuracy, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(accuracy);
        return AccuracySection.WritePage(accuracy, ReportOptions.Check(options));
    }

    /// <summary>A page with the candidates, the two choices and the features that the sparsest selects.</summary>
    public static string ToHtml(this Leaderboard leaderboard, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(leaderboard);
        return LeaderboardPage.Write(leaderboard, ReportOptions.Check(options));
    }

    /// <summary>Saves the model's page. If that fails, an older file at the path is kept.</summary>
    public static void SaveHtml(this UniLassoReport report, string path, ReportOptions? options = null) =>
        Save(path, report.ToHtml(options));

    /// <summary>Saves the classes' page. If that fails, an older file at the path is kept.</summary>
    public static void SaveHtml(
        this IReadOnlyList<UniLassoReport> reports, string path, ReportOptions? options = null) =>
        Save(path, reports.ToHtml(options));

    /// <summary>Saves the accuracy's page. If that fails, an older file at the path is kept.</summary>
    public static void SaveHtml(this UniLassoAccuracy accuracy, string path, ReportOptions? options = null) =>
        Save(path, accuracy.ToHtml(options));

    /// <summary>Saves the leaderboard's page. If that fails, an older file at the path is kept.</summary>
    public static void SaveHtml(this Leaderboard leaderboard, string path, ReportOptions? options = null) =>
        Save(path, leaderboard.ToHtml(options));

    private static void Save(string path, string page)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        AtomicFile.Write(path, writer => writer.Write(page));
    }
}
