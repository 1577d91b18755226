using Microsoft.ML.UniLasso.Data;
using static Microsoft.ML.UniLasso.Comparison.FeaturizedColumns;

namespace Microsoft.ML.UniLasso.Comparison.Tasks;

internal sealed class SurvivalComparison(SurvivalCatalog catalog, ComparisonOptions options)
    : ComparisonTask(catalog.Environment, options)
{
    public override string WhyLeftOut => Options.EntryTimeColumnName is null
        ? base.WhyLeftOut
        : "a missing time, an entry at that time, or a weight of 0";

    protected override ComparisonMetric[] Metrics =>
        [ComparisonMetric.HarrellConcordance, ComparisonMetric.UnoConcordance];

    protected override BuiltInTrainer[] BuiltInTrainers => [];

    public override Dictionary<ComparisonMetric, double> Evaluate(IDataView scored, Outcomes outcomes, int[] classes)
    {
        ReadScores(scored, outcomes.Labels.Length);
        var design = new SurvivalEvaluationOptions
        {
            StrataColumnName = Options.StrataColumnName,
            EntryTimeColumnName = Options.EntryTimeColumnName,
        };
        var metrics = outcomes.Labels.Contains(1)
            ? catalog.Evaluate(
                scored, Options.TimeColumnName, Options.EventColumnName, ScoreColumnName,
                Options.ExampleWeightColumnName, design)
            : null;
        return new()
        {
            [ComparisonMetric.HarrellConcordance] = metrics?.HarrellConcordance ?? double.NaN,
            [ComparisonMetric.UnoConcordance] = metrics?.UnoConcordance ?? double.NaN,
        };
    }

    // A Cox slope does not follow the covariance with the event.
    public override int[][]? UnivariateSigns(IDataView training, int scores) => null;

    public override void Follow(UniLassoOptions shared)
    {
        base.Follow(shared);
        var survival = (UniLassoSurvivalTrainer.Options)shared;
        Options.StrataColumnName ??= survival.StrataColumnName;
        Options.EntryTimeColumnName ??= survival.EntryTimeColumnName;
    }

    public override int[]? ReadSurvivalStrata(IDataView featurized, Outcomes outcomes) =>
        ReadGroups(featurized, Options.StrataColumnName, "strata", nameof(Options.StrataColumnName), outcomes);

    public override void CheckFolds(GroupedFolds key, int[] folds, double[] labels)
    {
        key.CheckEvents(folds, [.. Stratify(labels)]);
        key.CheckIsNot(Options.TimeColumnName, Options.EventColumnName);
    }

    protected override double[] ReadLabels(IDataView featurized)
    {
        double[] times = ReadNumbers(featurized, Options.TimeColumnName, "time", nameof(Options.TimeColumnName));
        double[] events = ReadFlags(featurized, Options.EventColumnName, "event", nameof(Options.EventColumnName));
        if (Options.EntryTimeColumnName is { } entry)
            HideRowsNeverAtRisk(featurized, entry, times);
        return [.. times.Zip(events, (time, happened) => double.IsNaN(time) ? time : happened)];
    }

    protected override UniLassoOptions CreateOptions() => new UniLassoSurvivalTrainer.Options
    {
        TimeColumnName = Options.TimeColumnName,
        EventColumnName = Options.EventColumnName,
        StrataColumnName = Options.StrataColumnName,
        EntryTimeColumnName = Options.EntryTimeColumnName,
        Ties = Options.Ties,
    };

    private void HideRowsNeverAtRisk(IDataView featurized, string entryName, double[] times)
    {
        var flag = featurized.Schema[Options.EventColumnName];
        var entry = Find(featurized, entryName, "entry time", nameof(Options.EntryTimeColumnName), ColumnKind.Single);
        using DataViewRowCursor cursor = featurized.GetRowCursor([flag, entry]);
        var reader = new SurvivalReader(cursor, flag, entry, strata: null);
        for (int row = 0; cursor.MoveNext(); row++)
        {
            if (!double.IsNaN(times[row]) && !reader.IsEverAtRisk(times[row]))
                times[row] = double.NaN;
        }
    }
}
