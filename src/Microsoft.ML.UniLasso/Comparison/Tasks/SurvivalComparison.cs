namespace Microsoft.ML.UniLasso.Comparison.Tasks;

internal sealed class SurvivalComparison(SurvivalCatalog catalog, ComparisonOptions options) : ComparisonTask(options)
{
    protected override ComparisonMetric[] Metrics => [ComparisonMetric.HarrellConcordance, ComparisonMetric.UnoConcordance];

    protected override BuiltInTrainer[] BuiltInTrainers => [];

    public override Dictionary<ComparisonMetric, double> Evaluate(IDataView scored, Outcomes outcomes, int[] strata)
    {
        ReadScores(scored, outcomes.Labels.Length);
        var metrics = outcomes.Labels.Contains(1)
            ? catalog.Evaluate(scored, Options.TimeColumnName, Options.EventColumnName, ScoreColumnName, exampleWeightColumnName: Options.ExampleWeightColumnName)
            : null;
        return new()
        {
            [ComparisonMetric.HarrellConcordance] = metrics?.HarrellConcordance ?? double.NaN,
            [ComparisonMetric.UnoConcordance] = metrics?.UnoConcordance ?? double.NaN,
        };
    }

    // A Cox slope does not follow the covariance with the event.
    public override int[][]? UnivariateSigns(IDataView training, int scores) => null;

    protected override double[] ReadLabels(IDataView featurized) => FeaturizedColumns.ReadNumbers(featurized, Options.TimeColumnName, nameof(Options.TimeColumnName))
        .Zip(FeaturizedColumns.ReadFlags(featurized, Options.EventColumnName, nameof(Options.EventColumnName)),
            (time, happened) => double.IsNaN(time) ? time : happened)
        .ToArray();

    protected override UniLassoOptions CreateOptions() =>
        new UniLassoSurvivalTrainer.Options { TimeColumnName = Options.TimeColumnName, EventColumnName = Options.EventColumnName };

    protected override IEstimator<ITransformer> CreateTrainer(UniLassoMethod method, UniLassoOptions trainerOptions) => method switch
    {
        UniLassoMethod.UniReg => catalog.Trainers.UniReg((UniLassoSurvivalTrainer.Options)trainerOptions),
        UniLassoMethod.Lasso => catalog.Trainers.Lasso((UniLassoSurvivalTrainer.Options)trainerOptions),
        _ => catalog.Trainers.UniLasso((UniLassoSurvivalTrainer.Options)trainerOptions),
    };
}
