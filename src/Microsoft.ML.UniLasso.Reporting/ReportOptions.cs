namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>The settings of a page or a plot.</summary>
public sealed class ReportOptions
{
    /// <summary>A page's heading. By default it names the method and the task.</summary>
    public string? Title { get; set; }

    /// <summary>A plot's width in pixels, at least 480. Its height follows from its content.</summary>
    public int Width { get; set; } = 880;

    /// <summary>The most features in the plot of coefficients, the largest first. A page's table has all of them.</summary>
    public int MaximumPlottedFeatures { get; set; } = 25;

    /// <summary>The scores to draw survival curves for. By default, those of ¼, ½, 1, 2 and 4 times the hazard of the average row.</summary>
    public double[]? SurvivalScores { get; set; }

    internal static ReportOptions Check(ReportOptions? options) => options switch
    {
        null => new ReportOptions(),
        { Width: < 480 } => throw new ArgumentException($"{nameof(Width)} must be at least 480.", nameof(options)),
        { MaximumPlottedFeatures: < 1 } => throw new ArgumentException($"{nameof(MaximumPlottedFeatures)} must be at least 1.", nameof(options)),
        { SurvivalScores: { } scores } when scores.Length == 0 || !scores.All(double.IsFinite) =>
            throw new ArgumentException($"{nameof(SurvivalScores)} must hold at least one score, and only finite ones.", nameof(options)),
        _ => options,
    };
}
