using System.Collections.ObjectModel;

namespace Microsoft.ML.UniLasso;

/// <summary>How a candidate's run ended.</summary>
public enum CandidateStatus
{
    /// <summary>It was fitted and scored in every fold.</summary>
    Completed = 0,

    /// <summary>It threw, or gave a score that is not finite.</summary>
    Failed = 1,

    /// <summary>The time budget ran out before its last fold.</summary>
    OutOfTime = 2,
}

/// <summary>
/// One candidate's results. A candidate that did not complete has an <see cref="Error"/> and no figures.
/// </summary>
public sealed class LeaderboardRow
{
    private readonly Func<CancellationToken, ITransformer> _refit;

    internal LeaderboardRow(string name, Func<CancellationToken, ITransformer> refit)
    {
        Name = name;
        _refit = refit;
    }

    /// <summary>The candidate's name.</summary>
    public string Name { get; }

    /// <summary>How its run ended.</summary>
    public CandidateStatus Status { get; internal init; }

    /// <summary>Why it did not complete; null if it did.</summary>
    public string? Error { get; internal init; }

    /// <summary>The metrics that it could give. One without probabilities has no log loss, for example.</summary>
    public IReadOnlyDictionary<ComparisonMetric, MetricEstimate> Metrics { get; internal init; } =
        ReadOnlyDictionary<ComparisonMetric, MetricEstimate>.Empty;

    /// <summary>Its estimate of <see cref="Leaderboard.PrimaryMetric"/>.</summary>
    public MetricEstimate? PrimaryEstimate { get; internal init; }

    /// <summary>
    /// The mean number of features that a fold's model uses; null if its score also depends on other columns.
    /// </summary>
    public double? FeaturesUsed { get; internal init; }

    /// <summary>
    /// The mean number of those whose coefficient opposes their univariate slope; null if the model shows no
    /// coefficients.
    /// </summary>
    public double? SignFlips { get; internal init; }

    /// <summary>
    /// The mean Jaccard overlap of two folds' features, matched by name: 1 if all folds chose the same.
    /// </summary>
    public double? Stability { get; internal init; }

    /// <summary>For each feature that any fold used, the share of the folds that did.</summary>
    public IReadOnlyDictionary<string, double> SelectionFrequencies { get; internal init; } = ReadOnlyDictionary<string,
    double>.Empty;

    /// <summary>
    /// The time of the quickest fold's fit, without the featurizer. The first folds also pay for compiling the trainer.
    /// </summary>
    public TimeSpan? FitTime { get; internal init; }

    /// <summary>Fits the candidate on all rows.</summary>
    /// <param name="cancellationToken">
    /// Stops the fit. The comparison's own token and time budget no longer apply.
    /// </param>
    /// <returns>
    /// The featurizer, the normaliser if there is one, and the model: ready to score raw rows, and to save.
    /// </returns>
    public ITransformer Refit(CancellationToken cancellationToken = default) => _refit(cancellationToken);
}
