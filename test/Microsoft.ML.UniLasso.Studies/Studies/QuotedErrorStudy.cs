namespace Microsoft.ML.UniLasso.Studies;

/// <summary>Whether the error that a default fit quotes is the one that fresh rows show.</summary>
internal static class QuotedErrorStudy
{
    private const string Quoted = "quoted", Fresh = "fresh rows";

    private static readonly (string Name, IndependentDesign Design)[] s_designs =
    [
        ("wide", IndependentDesign.Wide(signals: 5)),
        ("noise", IndependentDesign.Wide(signals: 0)),
        ("groups", IndependentDesign.Groups),
        ("text", IndependentDesign.Text),
    ];

    private static readonly Outcome[] s_outcomes =
    [
        new("regression", UniLassoFamily.Gaussian, ComparisonMetric.MeanSquaredError, TestErrors.MeanSquared),
        new("binary", UniLassoFamily.Binomial, ComparisonMetric.LogLoss, TestErrors.LogLoss),
        new("survival", UniLassoFamily.Cox, ComparisonMetric.HarrellConcordance, TestErrors.Discordance),
    ];

    public static IEnumerable<(string Name, Action Run)> Parts =>
        from design in s_designs
        from outcome in s_outcomes
        select ($"quoted-{design.Name}-{outcome.Name}", (Action)(() => Run(design.Design, outcome)));

    private static void Run(IndependentDesign design, Outcome outcome) => Results
        .Of(20, random => Draw(design, outcome, random))
        .Ratio(Quoted, Fresh)
        .Print($"{design.Name}, {(outcome.Metric.HigherIsBetter ? "1 − " : "")}{outcome.Metric.ShortName}");

    private static IEnumerable<Measurement> Draw(IndependentDesign design, Outcome outcome, Random random)
    {
        Sample training = design.Training(outcome.Family, random);
        foreach (string row in (string[])[Fits.UniLassoRow, Fits.PolishRow])
        {
            UniLassoReport report = training.Fit(configure: options => options.Polish = row == Fits.PolishRow);
            (Sample fresh, double[] scores) = design.Fresh(outcome.Family, report.Chosen(), random);
            double figure = report.Accuracy![outcome.Metric].Model;
            yield return new(row, Quoted, outcome.Metric.HigherIsBetter ? 1 - figure : figure);
            yield return new(row, Fresh, outcome.Error(fresh, scores));
            yield return new(row, Measures.Features, report.Coefficients.Count);
            yield return new(row, "both stages", report.CrossValidation == CrossValidationScheme.BothStages ? 1 : 0);
        }
    }

    private sealed record Outcome(
        string Name, UniLassoFamily Family, ComparisonMetric Metric, Func<Sample, double[], double> Error);
}
