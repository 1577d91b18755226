namespace Microsoft.ML.UniLasso;

/// <summary>The candidates that a comparison brings along.</summary>
[Flags]
public enum DefaultCandidates
{
    /// <summary>Only <see cref="ComparisonOptions.Candidates"/> are compared.</summary>
    None = 0,

    /// <summary>uniLasso.</summary>
    UniLasso = 1,

    /// <summary>uniLasso with the polish.</summary>
    PolishedUniLasso = 2,

    /// <summary>uniReg.</summary>
    UniReg = 4,

    /// <summary>The ordinary lasso.</summary>
    Lasso = 8,

    /// <summary>
    /// The task's linear trainers in Microsoft.ML, with their default settings. It has none for survival.
    /// </summary>
    BuiltIn = 16,

    /// <summary>All of them.</summary>
    All = UniLasso | PolishedUniLasso | UniReg | Lasso | BuiltIn,
}

/// <summary>The settings of a comparison. Columns are those of the featurizer's output.</summary>
public sealed class ComparisonOptions
{
    /// <summary>The label column. Not for survival.</summary>
    public string LabelColumnName { get; set; } = "Label";

    /// <summary>Survival only: the <see cref="float"/> column of times.</summary>
    public string TimeColumnName { get; set; } = "Time";

    /// <summary>
    /// Survival only: the <see cref="bool"/> column that is true for an event and false for a censored row.
    /// </summary>
    public string EventColumnName { get; set; } = "Event";

    /// <summary>Survival only: an optional column of strata, for the default candidates and the concordance.</summary>
    public string? StrataColumnName { get; set; }

    /// <summary>Survival only: an optional <see cref="float"/> column of entry times, for the same.</summary>
    public string? EntryTimeColumnName { get; set; }

    /// <summary>Survival only: how the default candidates treat events at the same time.</summary>
    public TieMethod Ties { get; set; }

    /// <summary>The feature column: a vector of <see cref="float"/> of known size.</summary>
    public string FeatureColumnName { get; set; } = "Features";

    /// <summary>
    /// An optional <see cref="float"/> column of row weights, for the metrics and for the default candidates' training.
    /// </summary>
    public string? ExampleWeightColumnName { get; set; }

    /// <summary>
    /// Whether each weight is a whole number of identical rows, which are then dealt among the folds.
    /// </summary>
    public bool WeightsAreCounts { get; set; }

    /// <summary>
    /// An optional column whose equal values share a fold, such as a patient's id. It also groups the folds that choose
    /// λ.
    /// </summary>
    public string? SamplingKeyColumnName { get; set; }

    /// <summary>The number of outer folds. They are stratified by class, by event or by the label's quantile.</summary>
    public int NumberOfFolds { get; set; } = 5;

    /// <summary>
    /// The seed of the folds and of the default candidates. By default the context's seed, or else a constant.
    /// </summary>
    public int? Seed { get; set; }

    /// <summary>The metric that ranks the candidates; by default the first of the task's.</summary>
    public ComparisonMetric? PrimaryMetric { get; set; }

    /// <summary>The candidates that run before <see cref="Candidates"/>.</summary>
    public DefaultCandidates DefaultCandidates { get; set; } = DefaultCandidates.All;

    /// <summary>Further candidates, each under a name of its own.</summary>
    public IList<ComparisonCandidate> Candidates { get; private set; } = new List<ComparisonCandidate>();

    /// <summary>
    /// Changes the options of the uniLasso, uniReg and lasso candidates, such as their covariates. It is called at the
    /// start and before each fit. An option that only some of them have, such as
    /// <see cref="UniLassoOptions.AutoPolish"/>, reaches only those. <see cref="UniLassoOptions.Polish"/> and
    /// <see cref="UniLassoOptions.CancellationToken"/> stay the comparison's.
    /// </summary>
    public Action<UniLassoOptions>? ConfigureUniLasso { get; set; }

    /// <summary>
    /// The time after which the running candidate is stopped and no other starts. Those that have finished are ranked.
    /// </summary>
    public TimeSpan? TimeBudget { get; set; }

    /// <summary>Receives progress on the calling thread, before each fit and once at the end.</summary>
    public IProgress<ComparisonProgress>? Progress { get; set; }

    /// <summary>Stops the comparison with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; set; }

    /// <summary>A copy that later changes by the caller cannot reach.</summary>
    internal ComparisonOptions Copy()
    {
        var copy = (ComparisonOptions)MemberwiseClone();
        copy.Candidates = Candidates.ToList();
        return copy;
    }

    /// <summary>What is wrong with the options, whatever the task and the data; null if nothing is.</summary>
    internal string? FindProblem() => this switch
    {
        { NumberOfFolds: < 2 } => $"{nameof(NumberOfFolds)} must be at least 2.",
        { TimeBudget.Ticks: <= 0 } => $"{nameof(TimeBudget)} must be positive, or null for no limit.",
        _ when (DefaultCandidates & ~DefaultCandidates.All) != 0 => $"{nameof(DefaultCandidates)} has an unknown flag.",
        _ when Candidates.Any(candidate => candidate is null) => $"{nameof(Candidates)} must not hold null.",
        _ => null,
    };
}
