using Microsoft.ML.UniLasso.Comparison;

namespace Microsoft.ML.UniLasso;

/// <summary>The result of a comparison: every candidate, measured on the same held-out rows.</summary>
public sealed class Leaderboard
{
    internal Leaderboard(IEnumerable<LeaderboardRow> rows, ComparisonMetric[] metrics)
    {
        Metrics = Array.AsReadOnly(metrics);
        Rows =
            Array.AsReadOnly(rows.OrderBy(Loss).ThenBy(row => row.FeaturesUsed ?? double.PositiveInfinity).ToArray());
        if (Rows[0].PrimaryEstimate is not { } best)
            return;

        MostAccurate = Rows[0];
        double limit = Loss(MostAccurate) + (best.StandardError ?? 0);
        Sparsest = Rows.Where(row => Loss(row) <= limit).MinBy(row => row.FeaturesUsed ?? double.PositiveInfinity);
    }

    /// <summary>
    /// The candidates, best first; of two that tie, the sparser. Those that did not complete come last.
    /// </summary>
    public IReadOnlyList<LeaderboardRow> Rows { get; }

    /// <summary>The candidate with the best <see cref="PrimaryMetric"/>; null if none completed.</summary>
    public LeaderboardRow? MostAccurate { get; }

    /// <summary>
    /// The candidate with the fewest features among those within one standard error of the best; null if none
    /// completed.
    /// </summary>
    public LeaderboardRow? Sparsest { get; }

    /// <summary>The metric that ranks the rows.</summary>
    public ComparisonMetric PrimaryMetric => Metrics[0];

    /// <summary>The task's metrics, the primary one first.</summary>
    public IReadOnlyList<ComparisonMetric> Metrics { get; }

    /// <summary>The number of outer folds.</summary>
    public int NumberOfFolds { get; internal init; }

    /// <summary>The number of rows in the folds.</summary>
    public int RowCount { get; internal init; }

    /// <summary>The number of features that the featurizer makes from all rows.</summary>
    public int FeatureCount { get; internal init; }

    /// <summary>The seed that was used.</summary>
    public int Seed { get; internal init; }

    /// <summary>
    /// For each row of the data, the fold that held it out, from 0; or -1 if it has no label or no weight.
    /// </summary>
    public IReadOnlyList<int> RowFolds { get; internal init; } = [];

    /// <summary>What was left out or changed.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>A candidate's row.</summary>
    /// <param name="name">The candidate's name, such as <c>uniLasso</c>.</param>
    /// <exception cref="KeyNotFoundException">No candidate has that name.</exception>
    public LeaderboardRow this[string name] => Rows.FirstOrDefault(row => row.Name == name)
        ?? throw new KeyNotFoundException(
            $"No candidate is named '{name}'. There are {string.Join(", ", Rows.Select(row => $"'{row.Name}'"))}.");

    /// <summary>A table of the candidates, followed by the two choices and the warnings.</summary>
    public override string ToString() => LeaderboardText.Format(this);

    private double Loss(LeaderboardRow row) =>
        row.PrimaryEstimate is { } estimate ? PrimaryMetric.AsLoss(estimate.Mean) : double.PositiveInfinity;
}
