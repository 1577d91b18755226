namespace Microsoft.ML.UniLasso.Studies;

/// <summary>Whether the error that a default fit quotes is the one that fresh rows show.</summary>
internal static class QuotedErrorStudy
{
    private const string Quoted = "quoted", Fresh = "fresh rows";

    private static readonly (UniLassoFamily Family, string Name, Func<Sample, double[], double> Error)[] s_tasks =
    [
        (UniLassoFamily.Gaussian, "MSE", TestErrors.MeanSquared),
        (UniLassoFamily.Binomial, "log loss", TestErrors.LogLoss),
        (UniLassoFamily.Cox, "1 − concordance", TestErrors.Discordance),
    ];

    public static void Run(IndependentDesign design) =>
        Results.Of(20, random => Draw(design, random)).Ratio(Quoted, Fresh).Print(design.Name);

    private static IEnumerable<Measurement> Draw(IndependentDesign design, Random random)
    {
        foreach ((UniLassoFamily family, string name, Func<Sample, double[], double> error) in s_tasks)
        {
            Sample training = design.Training(family, random);
            foreach (bool polish in (bool[])[false, true])
            {
                UniLassoReport report = training.Fit(configure: options => options.Polish = polish);
                (Sample outcomes, double[] scores) = design.Fresh(family, report.Chosen(), random);
                string row = polish ? $"{name}, polished" : name;
                yield return new(row, Quoted, QuotedError(report.Accuracy!));
                yield return new(row, Fresh, error(outcomes, scores));
                yield return new(row, Measures.Features, report.Coefficients.Count);
                bool redoesStageOne = report.CrossValidation == CrossValidationScheme.BothStages;
                yield return new(row, "both stages", redoesStageOne ? 1 : 0);
            }
        }
    }

    private static double QuotedError(UniLassoAccuracy accuracy) => accuracy.Family switch
    {
        UniLassoFamily.Gaussian => accuracy[ComparisonMetric.MeanSquaredError].Model,
        UniLassoFamily.Binomial => accuracy[ComparisonMetric.LogLoss].Model,
        _ => 1 - accuracy[ComparisonMetric.HarrellConcordance].Model,
    };
}
