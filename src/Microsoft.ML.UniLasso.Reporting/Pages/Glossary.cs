namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>What a page's figures mean, for a reader who is not a statistician.</summary>
internal static class Glossary
{
    private static readonly Dictionary<ComparisonMetric, string> s_metrics = new()
    {
        [ComparisonMetric.MeanSquaredError] = "the mean of the squared errors.",
        [ComparisonMetric.RootMeanSquaredError] =
            "the typical error of a prediction, in the label's units. Large errors count extra.",
        [ComparisonMetric.MeanAbsoluteError] = "the average error of a prediction, in the label's units.",
        [ComparisonMetric.RSquared] =
            "the share of the label's variation that is predicted. 1 is perfect; 0 is as good as the average.",
        [ComparisonMetric.PoissonDeviance] =
            "the error of the predicted counts, beside the scatter that counts have by chance. That alone gives "
            + "about 1.",
        [ComparisonMetric.AreaUnderRocCurve] =
            "the chance that a true row gets a higher score than a false one. 1 is perfect; 0.5 is guessing.",
        [ComparisonMetric.Accuracy] =
            "the share of rows put in the right class. It is high for any model if one class has most rows.",
        [ComparisonMetric.MacroAccuracy] = "the accuracy within each class, averaged so that rare ones count as much.",
        [ComparisonMetric.LogLoss] =
            "the error of the predicted probabilities. 0 is perfect; confident mistakes count extra.",
        [ComparisonMetric.HarrellConcordance] =
            "the concordance: of two rows, how often the one whose event came first has the higher score. 1 is "
            + "perfect; 0.5 is guessing.",
        [ComparisonMetric.UnoConcordance] = "the concordance, corrected for rows whose follow-up ended early.",
    };

    private static readonly Term s_heldOut = new(
        "Held out", "each part of the rows, or fold, is predicted in turn by a model that was fitted to the others.");

    private static readonly Term s_signFlip =
        new("Sign flip", "a feature whose effect in the model is the opposite of its effect on its own.");

    /// <summary>The terms in an accuracy's figures.</summary>
    public static IEnumerable<Term> Of(UniLassoAccuracy accuracy)
    {
        foreach (AccuracyFigure figure in AccuracySection.Shown(accuracy))
            yield return Of(figure.Metric);
        if (accuracy.Classes.Count > 0)
        {
            yield return new("Recall", "the share of a class's rows that are found.");
            yield return new("Precision", "the share of the rows put in a class that belong there.");
            yield return Of(ComparisonMetric.AreaUnderRocCurve);
        }

        if (accuracy.Figures[0].CovariatesOnly is not null)
            yield return new("Covariates only", "the same without the selected features, to show what they add.");
        yield return new("No features", "the same figure for a model that knows no feature: the one to beat.");
        if (accuracy.NumberOfFolds > 1)
            yield return s_heldOut;
    }

    public static IEnumerable<Term> Of(IReadOnlyList<UniLassoReport> reports, UniLassoAccuracy? accuracy)
    {
        List<Term> terms = [.. accuracy is null ? [] : Of(accuracy), s_signFlip];
        if (reports.Any(report => report.Unpolished is not null || report.PolishDecision is not null))
            terms.Add(new("Polish", "a second fit to what uniLasso leaves unexplained. It may flip signs."));
        return terms;
    }

    public static IEnumerable<Term> Of(Leaderboard board) =>
    [
        .. board.Metrics.Select(Of),
        new("Standard error", "the number after ±: how far chance alone could easily move a figure."),
        new("Sparsest", "the candidate with the fewest features among those that close to the most accurate."),
        s_signFlip,
        new("Stability", "how far the folds chose the same features. 1 means that all did."),
        s_heldOut,
    ];

    private static Term Of(ComparisonMetric metric) => new(metric.ShortName, s_metrics[metric]);
}
