namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>The settings of a page or a plot.</summary>
public sealed class ReportOptions
{
    /// <summary>A page's heading. By default it names the method and the task.</summary>
    public string? Title { get; set; }

    /// <summary>
    /// A plot's width in pixels, at least 480. Its height follows from its content. ROC curves and predicted against
    /// actual are square, and half as wide so that two fit side by side, but no less than 360.
    /// </summary>
    public int Width { get; set; } = 880;

    /// <summary>The most features in the plot of coefficients, the largest first. A page's table has all.</summary>
    public int MaximumPlottedFeatures { get; set; } = 25;

    /// <summary>
    /// The scores to draw survival curves for. By default, those of ¼, ½, 1, 2 and 4 times the average row's hazard.
    /// </summary>
    public double[]? SurvivalScores { get; set; }

    /// <summary>
    /// One of <see cref="UniLassoReport.Strata"/> to draw survival curves for. By default, each of the first ten has
    /// one curve, for the score 0.
    /// </summary>
    public string? Stratum { get; set; }

    /// <summary>The warnings to show on a page, in place of those of the model or leaderboard.</summary>
    public IReadOnlyList<string>? Warnings { get; set; }

    /// <summary>Tables to add at the end of a page.</summary>
    public IList<ReportTable> Tables { get; } = [];

    internal static ReportOptions Check(ReportOptions? options)
    {
        string? fault = options switch
        {
            null => null,
            { Width: < 480 } => $"{nameof(Width)} must be at least 480.",
            { MaximumPlottedFeatures: < 1 } => $"{nameof(MaximumPlottedFeatures)} must be at least 1.",
            { SurvivalScores: { } scores } when scores.Length == 0 || !scores.All(double.IsFinite) =>
                $"{nameof(SurvivalScores)} must hold at least one score, and only finite ones.",
            _ when options.Warnings?.Any(text => text is null) == true || options.Tables.Any(table => table is null) =>
                $"{nameof(Warnings)} and {nameof(Tables)} must hold no null.",
            _ => null,
        };
        return fault is null ? options ?? new ReportOptions() : throw new ArgumentException(fault, nameof(options));
    }
}
