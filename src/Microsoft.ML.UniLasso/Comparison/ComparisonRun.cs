using System.Diagnostics;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Comparison.Tasks;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>
/// Runs each candidate through every fold. They run one after another, so that a time budget leaves complete rows.
/// </summary>
internal sealed class ComparisonRun(ComparisonTask task, ComparisonData data, ComparisonMetric[] metrics)
{
    public static Leaderboard Execute(ComparisonTask task, IDataView data, IEstimator<ITransformer>? featurizer)
    {
        ArgumentNullException.ThrowIfNull(data);
        ComparisonOptions options = task.Options;
        options.Seed ??= task.Environment.Seed;

        UniLassoOptions shared = task.SharedOptions();
        task.Follow(shared);
        var warnings = new List<string>();
        var metrics = task.OrderMetrics();
        var candidates = task.ListCandidates(shared, warnings);

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(options.CancellationToken);
        if (options.TimeBudget is { TotalMilliseconds: <= int.MaxValue } budget)
            stop.CancelAfter(budget);
        var prepared = Cancellable(
            () => new ComparisonData(task, shared, data, featurizer, warnings), options.CancellationToken);
        return new ComparisonRun(task, prepared, metrics).Rank(candidates, warnings, stop.Token);
    }

    private Leaderboard Rank(List<ComparisonCandidate> candidates, List<string> warnings, CancellationToken stop)
    {
        int folds = data.Folds.Count, total = candidates.Count * folds;
        var progress = task.Options.Progress;
        var rows = candidates
            .Select((candidate, index) =>
                Measure(candidate, fold => progress?.Report(new(candidate.Name, (index * folds) + fold, total)), stop))
            .ToArray();
        progress?.Report(new(candidates[^1].Name, total, total));

        foreach (var metric in metrics)
        {
            int undefined = rows.Max(
                row => row.Metrics.GetValueOrDefault(metric)?.FoldValues.Count(value => value is null) ?? 0);
            if (undefined > 0)
                warnings.Add(
                    Invariant($"{metric.ShortName} is undefined in {undefined} of {folds} folds and is averaged over ")
                    + "the others. Use fewer folds.");
        }
        return new Leaderboard(rows, metrics)
        {
            NumberOfFolds = folds,
            RowCount = data.Folds.OfRow.Count(fold => fold >= 0),
            FeatureCount = data.FeatureCount,
            Seed = task.Options.Seed!.Value,
            RowFolds = Array.AsReadOnly(data.Folds.OfRow),
            Warnings = warnings.AsReadOnly(),
        };
    }

    private LeaderboardRow Measure(ComparisonCandidate candidate, Action<int> announce, CancellationToken stop)
    {
        var results = new FoldResult[data.Folds.Count];
        for (int fold = 0; fold < results.Length; fold++)
        {
            if (!stop.IsCancellationRequested)
                announce(fold);
            try
            {
                results[fold] = MeasureFold(candidate, fold, stop);
            }
            catch (Exception exception)
            {
                task.Options.CancellationToken.ThrowIfCancellationRequested();
                return stop.IsCancellationRequested
                    ? Unfinished(candidate, CandidateStatus.OutOfTime,
                        Invariant($"The time budget ran out after {fold} of {results.Length} folds."))
                    : Unfinished(candidate, CandidateStatus.Failed, Describe(exception));
            }
        }
        return Summarize(candidate, results);
    }

    private FoldResult MeasureFold(ComparisonCandidate candidate, int fold, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        var (training, heldOut) = data.Featurize(fold, stop);
        long start = Stopwatch.GetTimestamp();
        var (normalizer, model) = data.Fit(candidate, training, stop);
        var time = Stopwatch.GetElapsedTime(start);

        var scored = model.Transform(normalizer?.Transform(heldOut) ?? heldOut);
        var values = task.Evaluate(scored, task.ReadOutcomes(heldOut), data.Folds.Classes(fold));
        return new FoldResult(
            values, FeatureUsage.Of(model, normalizer?.Transform(training) ?? training, task, stop), time);
    }

    private LeaderboardRow Summarize(ComparisonCandidate candidate, FoldResult[] results)
    {
        var estimates = new Dictionary<ComparisonMetric, MetricEstimate>();
        foreach (var metric in metrics)
        {
            if (results.All(result => result.Metrics.ContainsKey(metric))
                && MetricEstimate.From(
                    Array.ConvertAll(results, result => result.Metrics[metric]), data.Folds.Weights) is { } estimate)
            {
                estimates[metric] = estimate;
            }
        }
        if (!estimates.TryGetValue(metrics[0], out var primary))
        {
            string reason = results.All(result => result.Metrics.ContainsKey(metrics[0]))
                ? "is undefined in every fold"
                : "needs probabilities, which this model does not give";
            return Unfinished(candidate, CandidateStatus.Failed,
                $"{metrics[0].ShortName} {reason}. Choose another {nameof(ComparisonOptions.PrimaryMetric)}.");
        }

        FeatureUsage[] usages = results.All(result => result.Usage is not null)
            ? Array.ConvertAll(results, result => result.Usage!)
            : [];
        return new LeaderboardRow(candidate.Name, cancellation => Refit(candidate, cancellation))
        {
            Metrics = estimates.AsReadOnly(),
            PrimaryEstimate = primary,
            FeaturesUsed = usages.Average(usage => (int?)usage.Names.Count),
            SignFlips = usages.Average(usage => usage.SignFlips),
            Stability = usages.SelectMany(
                (usage, fold) => usages.Take(fold).Select(other => (double?)usage.Overlap(other))).Average(),
            SelectionFrequencies = FeatureUsage.Frequencies(usages).AsReadOnly(),
            FitTime = results.Min(result => result.Time),
        };
    }

    private LeaderboardRow Unfinished(ComparisonCandidate candidate, CandidateStatus status, string error) =>
        new(candidate.Name, cancellation => Refit(candidate, cancellation)) { Status = status, Error = error };

    private TransformerChain<ITransformer> Refit(ComparisonCandidate candidate, CancellationToken cancellation)
    {
        var (normalizer, model) = Cancellable(
            () => data.Fit(candidate, data.FeaturizeAll(cancellation), cancellation), cancellation);
        ITransformer?[] steps = [data.Featurizer, normalizer, model];
        return new TransformerChain<ITransformer>(
            [.. steps.OfType<ITransformer>()
                .Where(step => step is not TransformerChain<ITransformer> { LastTransformer: null })]);
    }

    /// <summary>ML.NET wraps what its worker threads throw, a cancellation included.</summary>
    private static T Cancellable<T>(Func<T> work, CancellationToken cancellation)
    {
        try
        {
            return work();
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancellation);
        }
    }

    private static string Describe(Exception exception)
    {
        string cause = exception.GetBaseException().Message;
        return exception.Message.Contains(cause, StringComparison.Ordinal)
            ? exception.Message
            : $"{exception.Message}: {cause}";
    }

    private sealed record FoldResult(Dictionary<ComparisonMetric, double> Metrics, FeatureUsage? Usage, TimeSpan Time);
}
