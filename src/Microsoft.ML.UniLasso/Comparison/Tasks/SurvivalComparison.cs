using Microsoft.ML.UniLasso.Data;
using static Microsoft.ML.UniLasso.Comparison.FeaturizedColumns;

namespace Microsoft.ML.UniLasso.Comparison.Tasks;

internal sealed class SurvivalComparison(SurvivalCatalog catalog, ComparisonOptions options)
    : ComparisonTask(catalog.Environment, options)
{
    protected override ComparisonMetric[] Metrics =>
        [ComparisonMetric.HarrellConcordance, ComparisonMetric.UnoConcordance];

    protected override BuiltInTrainer[] BuiltInTrainers => [];

    public override Dictionary<ComparisonMetric, double> Evaluate(IDataView scored, Outcomes outcomes, int[] strata)
    {
        ReadScores(scored, outcomes.Labels.Length);
        var metrics = outcomes.Labels.Contains(1)
            ? catalog.Evaluate(scored, Options.TimeColumnName, Options.EventColumnName, ScoreColumnName,
                exampleWeightColumnName: Options.ExampleWeightColumnName)
            : null;
        return new()
        {
            [ComparisonMetric.HarrellConcordance] = metrics?.HarrellConcordance ?? double.NaN,
            [ComparisonMetric.UnoConcordance] = metrics?.UnoConcordance ?? double.NaN,
        };
    }

    // A Cox slope does not follow the covariance with the event.
    public override int[][]? UnivariateSigns(IDataView training, int scores) => null;

    public override void CheckFolds(GroupedFolds key, int[] folds, double[] labels)
    {
        key.CheckEvents(folds, [.. Stratify(labels)]);
        key.CheckIsNot(Options.TimeColumnName, Options.EventColumnName);
    }

    protected override double[] ReadLabels(IDataView featurized)
    {
        double[] times = ReadNumbers(featurized, Options.TimeColumnName, "time", nameof(Options.TimeColumnName));
        double[] events = ReadFlags(featurized, Options.EventColumnName, "event", nameof(Options.EventColumnName));
        return [.. times.Zip(events, (time, happened) => double.IsNaN(time) ? time : happened)];
    }

    protected override UniLassoOptions CreateOptions() =>
        new UniLassoSurvivalTrainer.Options { TimeColumnName = Options.TimeColumnName,
            EventColumnName = Options.EventColumnName };
}
