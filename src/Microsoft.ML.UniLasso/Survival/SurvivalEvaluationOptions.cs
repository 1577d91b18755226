namespace Microsoft.ML.UniLasso;

/// <summary>The less common settings of <see cref="SurvivalCatalog.Evaluate"/>.</summary>
public sealed class SurvivalEvaluationOptions
{
    /// <summary>
    /// The column with a survival probability for each horizon. By default <c>SurvivalProbability</c>, if there is one.
    /// </summary>
    public string? SurvivalProbabilityColumnName { get; set; }

    /// <summary>
    /// The time of each slot of that column. Only another library's model needs them: ours names its slots after them.
    /// </summary>
    public double[]? Horizons { get; set; }

    /// <summary>
    /// Uno's concordance ignores events after this time, whose weights are large and noisy. By default it counts all.
    /// </summary>
    public double? TruncationTime { get; set; }

    /// <summary>An optional column of strata. Concordance then compares rows only within a stratum.</summary>
    public string? StrataColumnName { get; set; }

    /// <summary>An optional column of entry times. A row is then compared only with events after its entry.</summary>
    public string? EntryTimeColumnName { get; set; }

    internal SurvivalEvaluationOptions Copy() => (SurvivalEvaluationOptions)MemberwiseClone();

    internal void Validate()
    {
        if (Horizons is not null && !Array.TrueForAll(Horizons, horizon => horizon >= 0 && double.IsFinite(horizon)))
            throw new ArgumentException($"{nameof(Horizons)} must be finite and not negative.");
        if (TruncationTime is double.NaN or < 0)
            throw new ArgumentException($"{nameof(TruncationTime)} must be a time that is not negative.");
    }
}
