namespace Microsoft.ML.UniLasso;

/// <summary>The settings that all trainers share. A trainer copies and validates them when it is made.</summary>
public abstract class UniLassoOptions
{
    internal const int DefaultNumberOfLambdas = 100;

    private protected UniLassoOptions()
    {
    }

    /// <summary>The feature column: a vector of <see cref="float"/> of known size, dense or sparse.</summary>
    public string FeatureColumnName { get; set; } = "Features";

    /// <summary>
    /// An optional <see cref="float"/> column of row weights. Only their ratios matter; a row of weight 0 is absent.
    /// </summary>
    public string? ExampleWeightColumnName { get; set; }

    /// <summary>
    /// Whether each weight is a whole number of identical rows. The fit is then that of the expanded rows: one of them
    /// is left out at a time, and they are dealt among the folds.
    /// </summary>
    public bool WeightsAreCounts { get; set; }

    /// <summary>
    /// Features that are in every model, without a penalty and with any sign, such as age and sex. Each other feature's
    /// own effect is then the one adjusted for them. An entry is a slot's name, a slot's index (<c>"3"</c>), or a
    /// source column's name, which means all of its slots.
    /// </summary>
    public string[]? Covariates { get; set; }

    /// <summary>
    /// A feature whose coefficient is 1, such as the logarithm of an exposure, named as in <see cref="Covariates"/>.
    /// It must not be normalised.
    /// </summary>
    public string? OffsetFeature { get; set; }

    /// <summary>
    /// Factors on the penalty of features, named as in <see cref="Covariates"/>; the others have 1. As in glmnet, they
    /// are rescaled to a mean of 1. A factor of 0 lifts the penalty, and an infinite one leaves the feature out.
    /// </summary>
    public IDictionary<string, double>? PenaltyFactors { get; set; }

    /// <summary>
    /// The elastic net's share of lasso penalty, glmnet's <c>alpha</c>; the rest is ridge. Below 1, correlated
    /// features tend to be selected together.
    /// </summary>
    public double L1Ratio { get; set; } = 1;

    /// <summary>The number of cross-validation folds. They are stratified by class or event.</summary>
    public int NumberOfFolds { get; set; } = 10;

    /// <summary>
    /// An optional column in which each distinct value is a fold. It replaces <see cref="NumberOfFolds"/>.
    /// </summary>
    public string? FoldColumnName { get; set; }

    /// <summary>An optional column whose equal values share a fold, such as a patient's id.</summary>
    public string? SamplingKeyColumnName { get; set; }

    /// <summary>
    /// An optional <see cref="bool"/> column that is true in the rows of a validation set. They choose λ in place of
    /// the folds, and the model is fitted on the other rows alone. That costs one path instead of eleven.
    /// </summary>
    public string? ValidationColumnName { get; set; }

    /// <summary>
    /// The penalties to fit, on glmnet's scale. All are fitted, largest first. By default a grid is made from the data.
    /// </summary>
    public double[]? Lambdas { get; set; }

    /// <summary>
    /// The size of the default grid. The path ends sooner once the fit stops improving. While no grid option is set, it
    /// also goes on past the grid as long as the held-out error falls.
    /// </summary>
    public int NumberOfLambdas { get; set; } = DefaultNumberOfLambdas;

    /// <summary>
    /// The default grid's smallest λ over its largest: by default 0.01 with fewer rows than features, else 0.0001.
    /// </summary>
    public double? LambdaMinRatio { get; set; }

    /// <summary>
    /// Whether the path ends once the held-out error has clearly passed its minimum, which saves its costliest part.
    /// By default it does so only for genotypes.
    /// </summary>
    public bool? EarlyStopping { get; set; }

    /// <summary>What is redone inside each fold.</summary>
    public CrossValidationScheme CrossValidation { get; set; } = CrossValidationScheme.Automatic;

    /// <summary>How λ is chosen from the cross-validation errors. uniReg always takes λ = 0.</summary>
    public LambdaSelection Selection { get; set; } = LambdaSelection.MinimumError;

    /// <summary>The error that cross-validation measures.</summary>
    public CrossValidationMetric Metric { get; set; } = CrossValidationMetric.Deviance;

    /// <summary>Whether stage 2 sees each feature's leave-one-out fits, rather than its plain fits.</summary>
    public bool LeaveOneOut { get; set; } = true;

    /// <summary>Whether each coefficient must have the sign of its feature's own effect.</summary>
    public bool SignConstraint { get; set; } = true;

    /// <summary>Whether features with a larger effect of their own are penalised less.</summary>
    public bool UseMagnitude { get; set; } = true;

    /// <summary>
    /// Whether to add a cross-validated lasso on what uniLasso leaves unexplained. Signs may then flip.
    /// </summary>
    public bool Polish { get; set; }

    /// <summary>
    /// Whether to polish only if that lowers the held-out error by more than its noise, and by enough to matter. See
    /// <see cref="UniLassoReport.PolishDecision"/>.
    /// </summary>
    public bool AutoPolish { get; set; }

    /// <summary>
    /// Whether to estimate what the sign constraint costs, and warn if that is much. By default it is done where there
    /// are five or more rows per feature, for counts, and on small data.
    /// </summary>
    public bool? CheckSignConstraint { get; set; }

    /// <summary>The penalties of the polish. By default a grid is made from the data.</summary>
    public double[]? PolishLambdas { get; set; }

    /// <summary>
    /// The Newton steps of each one-feature fit; 2 reproduces the R package. By default the fits converge, and a
    /// feature whose likelihood has no maximum gets a weak prior. With covariates or an offset there is always one
    /// step.
    /// </summary>
    public int? UnivariateIterations { get; set; }

    /// <summary>A ridge penalty on each one-feature slope, on the scale of the feature's variance.</summary>
    public double UnivariateRidge { get; set; }

    /// <summary>Slopes from another study, which replace stage 1.</summary>
    public ExternalScores? ExternalScores { get; set; }

    /// <summary>Whether uniReg also computes <see cref="UniLassoReport.Intervals"/>.</summary>
    public bool BootstrapIntervals { get; set; }

    /// <summary>The number of resamples behind <see cref="BootstrapIntervals"/>.</summary>
    public int NumberOfBootstrapSamples { get; set; } = 500;

    /// <summary>The coverage of <see cref="BootstrapIntervals"/>.</summary>
    public double ConfidenceLevel { get; set; } = 0.95;

    /// <summary>
    /// A fold has converged at a λ when another Newton step would gain less than this share of the objective. The model
    /// itself is fitted to a thousandth of it.
    /// </summary>
    public double ConvergenceTolerance { get; set; } = 1e-7;

    /// <summary>The most Newton steps at one λ. The report warns where that was not enough.</summary>
    public int MaximumNumberOfIterations { get; set; } = 1000;

    /// <summary>The number of threads; by default, one per processor. The model does not depend on it.</summary>
    public int? NumberOfThreads { get; set; }

    /// <summary>
    /// The bytes of feature data to hold in memory; the rest goes to temporary files under
    /// <see cref="MLContext.TempFilePath"/>. By default, half of the memory that the process may use.
    /// </summary>
    public long? MemoryBudget { get; set; }

    /// <summary>The seed of the folds and resamples. By default the context's seed, or else a constant.</summary>
    public int? Seed { get; set; }

    /// <summary>Whether model.zip carries the report. If not, only the freshly fitted model has it.</summary>
    public bool EmbedReport { get; set; } = true;

    /// <summary>Receives progress, one call at a time, from any thread.</summary>
    public IProgress<UniLassoProgress>? Progress { get; set; }

    /// <summary>Stops a fit with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; set; }

    /// <summary>A copy that later changes by the caller cannot reach.</summary>
    internal UniLassoOptions Copy()
    {
        var copy = (UniLassoOptions)MemberwiseClone();
        copy.Lambdas = Lambdas?.ToArray();
        copy.PolishLambdas = PolishLambdas?.ToArray();
        copy.Covariates = Covariates?.ToArray();
        copy.PenaltyFactors = PenaltyFactors?.ToDictionary();
        return copy;
    }
}
