using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Persistence;
using Microsoft.ML.UniLasso.Survival;
using Microsoft.ML.UniLasso.Trainers;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso;

/// <summary>The survival task, for times that may be right-censored. Get it with <c>ml.Survival()</c>.</summary>
public sealed class SurvivalCatalog
{
    private const string KeyRole = "sampling key";

    internal SurvivalCatalog(MLEnvironment environment)
    {
        Environment = environment;
        Trainers = new SurvivalTrainers(environment);
    }

    /// <summary>The task's trainers.</summary>
    public SurvivalTrainers Trainers { get; }

    internal MLEnvironment Environment { get; }

    /// <summary>Measures any model's risk scores, and its survival probabilities if it has them.</summary>
    /// <param name="data">Scored rows. Those without a time are skipped; a NaN score is an error.</param>
    /// <param name="timeColumnName">
    /// The time of the event or of censoring: a <see cref="float"/> or <see cref="double"/>.
    /// </param>
    /// <param name="eventColumnName">A <see cref="bool"/>: true for an event, false for a censored row.</param>
    /// <param name="scoreColumnName">
    /// A <see cref="float"/> or <see cref="double"/> that is higher for an earlier event.
    /// </param>
    /// <param name="exampleWeightColumnName">
    /// Optional row weights. Only their ratios matter; a row of weight 0 is absent.
    /// </param>
    /// <param name="options">Strata, entry times, horizons, and the last time of Uno's concordance.</param>
    public SurvivalMetrics Evaluate(
        IDataView data, string timeColumnName = "Time", string eventColumnName = "Event",
        string scoreColumnName = "Score",
        string? exampleWeightColumnName = null, SurvivalEvaluationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        options.Validate();
        var columns = new ScoredColumns(timeColumnName, eventColumnName, scoreColumnName, exampleWeightColumnName);
        var rows = SurvivalRows.Read(data, columns, options);
        if (rows.MissingTimeCount > 0)
            Environment.Warn(
                Invariant($"Evaluation skipped {rows.MissingTimeCount} rows in which '{timeColumnName}' is missing."));
        if (rows.NeverAtRiskCount > 0)
            Environment.Warn(
                Invariant($"Evaluation skipped {rows.NeverAtRiskCount} rows that enter at the time they end."));
        return SurvivalEvaluator.Evaluate(rows, options.TruncationTime, Environment.Warn);
    }

    /// <summary>
    /// Fits a pipeline on all folds but one and evaluates it on that one, for each fold. The folds are stratified by
    /// event.
    /// </summary>
    /// <param name="data">Rows that already have the event column, and come in the same order on every pass.</param>
    /// <param name="estimator">Any pipeline that produces a risk in <c>Score</c>.</param>
    /// <param name="numberOfFolds">At least 2.</param>
    /// <param name="timeColumnName">The time of the event or of censoring.</param>
    /// <param name="eventColumnName">A <see cref="bool"/>: true for an event, false for a censored row.</param>
    /// <param name="samplingKeyColumnName">An optional column whose equal values share a fold.</param>
    /// <param name="seed">The seed of the folds. By default the context's seed, or else a constant.</param>
    /// <param name="exampleWeightColumnName">
    /// Optional row weights for the metrics. The trainer has its own setting.
    /// </param>
    /// <param name="options">
    /// How each fold is evaluated. Strata and entry times are by default those of the pipeline's uniLasso step.
    /// </param>
    public IReadOnlyList<SurvivalCrossValidationResult> CrossValidate(
        IDataView data, IEstimator<ITransformer> estimator, int numberOfFolds = 5,
        string timeColumnName = "Time", string eventColumnName = "Event", string? samplingKeyColumnName = null,
        int? seed = null, string? exampleWeightColumnName = null, SurvivalEvaluationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(estimator);
        ArgumentOutOfRangeException.ThrowIfLessThan(numberOfFolds, 2);
        options?.Validate();

        seed ??= Environment.Seed;
        int[] folds = AssignFolds(
            data, numberOfFolds, eventColumnName, samplingKeyColumnName, options?.StrataColumnName, seed.Value);
        if (samplingKeyColumnName is not null)
            new GroupedFolds(KeyRole, samplingKeyColumnName).CheckIsNot(timeColumnName, eventColumnName);
        IDataView Rows(int fold, bool heldOut) =>
            new FilteredView(data, row => folds[row] == fold == heldOut, CancellationToken.None);

        var results = new SurvivalCrossValidationResult[numberOfFolds];
        for (int fold = 0; fold < numberOfFolds; fold++)
        {
            ITransformer model = estimator.Fit(Rows(fold, heldOut: false));
            IDataView scored = Chains.RunAll(model, Rows(fold, heldOut: true));
            SurvivalMetrics metrics = Evaluate(
                scored, timeColumnName, eventColumnName, "Score", exampleWeightColumnName,
                WithDesignOf(model, options));
            results[fold] = new(fold, model, metrics, scored);
        }

        return results.AsReadOnly();
    }

    /// <summary>The options, with the model's strata and entry times where they name none.</summary>
    private static SurvivalEvaluationOptions WithDesignOf(ITransformer model, SurvivalEvaluationOptions? options)
    {
        options = options?.Copy() ?? new();
        if (model.TryGetUniLassoReports(out IReadOnlyList<UniLassoReport>? reports))
        {
            options.StrataColumnName ??= reports[0].StrataColumnName;
            options.EntryTimeColumnName ??= reports[0].EntryTimeColumnName;
        }

        return options;
    }

    private static int[] AssignFolds(
        IDataView data, int numberOfFolds, string eventName, string? keyName, string? strataName, int seed)
    {
        var finder = new ColumnFinder(data.Schema);
        var flag = finder.Find(eventName, "event", "eventColumnName", ColumnKind.Event);
        var key = finder.FindOptional(keyName, KeyRole, "samplingKeyColumnName", ColumnKind.Group);
        var stratum = finder.FindOptional(strataName, "strata", "StrataColumnName", ColumnKind.Group);
        int[] events = [.. data.GetColumn<bool>(flag).Select(happened => happened ? 1 : 0)];
        int[]? groups = key is null ? null : GroupIdReader.ReadAll(data, key.Value, KeyRole);
        int[]? strata = stratum is null ? null : GroupIdReader.ReadAll(data, stratum.Value, "strata");

        int[] folds = events.Length == 0 ? [] : SurvivalFolds.Assign(events, strata, groups, numberOfFolds, seed);
        if (keyName is not null && events.Length > 0)
            new GroupedFolds(KeyRole, keyName).CheckEvents(folds, events);
        int units = groups?.Distinct().Count() ?? events.Length;
        if (units >= numberOfFolds)
            return folds;
        string unit = groups is null ? "rows" : $"values of '{keyName}'";
        throw new ArgumentOutOfRangeException(
            nameof(numberOfFolds),
            Invariant($"{numberOfFolds} folds need as many {unit}, but there are {units}. Use fewer folds."));
    }

    /// <summary>What the survival trainers are extension methods of.</summary>
    public sealed class SurvivalTrainers
    {
        internal SurvivalTrainers(MLEnvironment environment) => Environment = environment;

        internal MLEnvironment Environment { get; }
    }
}
