using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Trainers;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Comparison.Tasks;

/// <summary>All that differs between regression, classification and survival in a comparison.</summary>
internal abstract class ComparisonTask(MLEnvironment environment, ComparisonOptions options)
{
    public const string ScoreColumnName = "Score";

    public MLEnvironment Environment => environment;

    public ComparisonOptions Options => options;

    /// <summary>What makes a row unusable.</summary>
    public virtual string WhyLeftOut => "a missing label or a weight of 0";

    /// <summary>The task's metrics; the first ranks by default.</summary>
    protected abstract ComparisonMetric[] Metrics { get; }

    /// <summary>
    /// Microsoft.ML's linear trainers for the task. They run on one thread, because only then do they repeat.
    /// </summary>
    protected abstract BuiltInTrainer[] BuiltInTrainers { get; }

    /// <summary>
    /// The metrics on held-out rows: NaN for one that these rows leave undefined, absent if the model cannot give it.
    /// </summary>
    /// <param name="scored">The rows with the model's columns.</param>
    /// <param name="outcomes">Their labels, as the fold's featurizer gives them.</param>
    /// <param name="classes">
    /// Ids that tell their classes apart, even where the fold's featurizer has not seen one.
    /// </param>
    public abstract Dictionary<ComparisonMetric, double> Evaluate(IDataView scored, Outcomes outcomes, int[] classes);

    /// <summary>New options with all that this library's candidates have in common.</summary>
    public UniLassoOptions SharedOptions()
    {
        var shared = CreateOptions();
        shared.FeatureColumnName = options.FeatureColumnName;
        shared.ExampleWeightColumnName = options.ExampleWeightColumnName;
        shared.WeightsAreCounts = options.WeightsAreCounts;
        shared.SamplingKeyColumnName = options.SamplingKeyColumnName;
        shared.Seed = options.Seed;
        options.ConfigureUniLasso?.Invoke(shared);
        return shared;
    }

    /// <summary>
    /// Takes over what the folds and the metrics must follow too, where only the candidates were told.
    /// </summary>
    public virtual void Follow(UniLassoOptions shared) => options.WeightsAreCounts |= shared.WeightsAreCounts;

    public virtual IEnumerable<int> Stratify(double[] labels) => labels.Select(label => (int)label);

    /// <summary>The usable rows' strata in a stratified Cox model; otherwise null.</summary>
    public virtual int[]? ReadSurvivalStrata(IDataView featurized, Outcomes outcomes) => null;

    /// <summary>Refuses a sampling key that follows the label.</summary>
    public virtual void CheckFolds(GroupedFolds key, int[] folds, double[] labels)
    {
        key.CheckClasses(folds, [.. Stratify(labels)], _ => "rows of a class");
        key.CheckIsNot(options.LabelColumnName);
    }

    /// <summary>
    /// For each of a linear model's scores, the sign of every feature's univariate slope; null if that has no meaning.
    /// </summary>
    public virtual int[][]? UnivariateSigns(IDataView training, int scores) =>
        CovarianceSigns.Compute(training, options.FeatureColumnName, ReadOutcomes(training), scores);

    public Outcomes ReadOutcomes(IDataView featurized)
    {
        double[] labels = ReadLabels(featurized);
        if (options.ExampleWeightColumnName is not { } name)
            return new Outcomes(labels, Array.ConvertAll(labels, _ => 1.0));
        double[] weights = FeaturizedColumns.ReadNumbers(
            featurized, name, "weight", nameof(options.ExampleWeightColumnName));
        int bad = Array.FindIndex(weights, weight => !(weight >= 0));
        return bad < 0
            ? new Outcomes(labels, weights)
            : throw new ArgumentException(
                Invariant($"The weight of row {bad + 1} in '{name}' is negative or not finite. ")
                + "Give a row weight 0 to leave it out.");
    }

    /// <summary>The task's metrics, with the primary one first.</summary>
    public ComparisonMetric[] OrderMetrics()
    {
        var primary = options.PrimaryMetric ?? Metrics[0];
        return Metrics.Contains(primary)
            ? [primary, .. Metrics.Where(metric => metric != primary)]
            : throw new ArgumentException($"{nameof(options.PrimaryMetric)} {primary} does not apply to this task. "
                + $"Choose from {string.Join(", ", Metrics.AsEnumerable())}.");
    }

    /// <summary>The candidates, in the order in which they run.</summary>
    public List<ComparisonCandidate> ListCandidates(UniLassoOptions shared, List<string> warnings)
    {
        (DefaultCandidates Flag, string Name, UniLassoMethod Method)[] own =
        [
            (DefaultCandidates.UniLasso, "uniLasso", UniLassoMethod.UniLasso),
            (DefaultCandidates.PolishedUniLasso, "Polished uniLasso", UniLassoMethod.UniLasso),
            (DefaultCandidates.UniReg, "uniReg", UniLassoMethod.UniReg),
            (DefaultCandidates.Lasso, "Lasso", UniLassoMethod.Lasso),
        ];
        var candidates = own.Where(entry => options.DefaultCandidates.HasFlag(entry.Flag))
            .Select(entry => new ComparisonCandidate(entry.Name, adapt =>
                TrainerFactory.Create(environment, entry.Method, OptionsOf(entry.Flag, adapt))))
            .ToList();
        int ownCount = candidates.Count;

        foreach (var trainer in options.DefaultCandidates.HasFlag(DefaultCandidates.BuiltIn) ? BuiltInTrainers : [])
        {
            // A trainer draws its random numbers from its context, so each fit gets a new one.
            if (trainer.TakesWeights || options.ExampleWeightColumnName is null)
                candidates.Add(new ComparisonCandidate(trainer.Name, _ => trainer.Create(new MLContext(options.Seed))));
            else
                warnings.Add($"{trainer.Name} was left out, because it does not use weights.");
        }

        candidates.AddRange(options.Candidates);
        bool hasRoles = shared.Covariates?.Length > 0 || shared.OffsetFeature is not null
            || shared.PenaltyFactors?.Count > 0;
        if (hasRoles && candidates.Count > ownCount)
        {
            warnings.Add("Covariates, an offset and penalty factors apply only to uniLasso, uniReg and the lasso. "
                + "The other candidates get those features as ordinary ones.");
        }

        if (candidates.GroupBy(candidate => candidate.Name).FirstOrDefault(named => named.Count() > 1) is { } twins)
            throw new ArgumentException($"Two candidates are named '{twins.Key}'. "
                + $"Rename one, or take it out of {nameof(options.DefaultCandidates)}.");
        return candidates.Count > 0
            ? candidates
            : throw new ArgumentException("There is nothing to compare. "
                + $"Add to {nameof(options.Candidates)} or {nameof(options.DefaultCandidates)}.");
    }

    protected abstract double[] ReadLabels(IDataView featurized);

    /// <summary>New options of the task's uniLasso trainer, with its label columns set.</summary>
    protected abstract UniLassoOptions CreateOptions();

    /// <summary>Gives a built-in trainer's options the comparison's columns.</summary>
    protected T WithColumns<T>(T trainerOptions)
        where T : TrainerInputBaseWithLabel
    {
        trainerOptions.LabelColumnName = options.LabelColumnName;
        trainerOptions.FeatureColumnName = options.FeatureColumnName;
        if (trainerOptions is TrainerInputBaseWithWeight weighted)
            weighted.ExampleWeightColumnName = options.ExampleWeightColumnName;
        return trainerOptions;
    }

    protected static float[] ReadScores(IDataView scored, int rows, string name = ScoreColumnName) =>
        scored.Schema.GetColumnOrNull(name)?.Type == NumberDataViewType.Single
            ? CheckScores(scored.GetColumn<float>(name), rows, float.IsFinite)
            : throw new InvalidOperationException(
                $"The model gives no '{name}' column of Single. Is it a trainer for this task?");

    /// <summary>
    /// ML.NET's evaluators skip a NaN score, which would reward a model for the rows that it cannot score.
    /// </summary>
    protected static T[] CheckScores<T>(IEnumerable<T> column, int rows, Func<T, bool> isFinite)
    {
        T[] scores = [.. column];
        int unscored = rows - scores.Count(isFinite);
        return unscored == 0 && scores.Length == rows
            ? scores
            : throw new InvalidOperationException(
                Invariant($"{unscored} of {rows} held-out rows got a NaN or infinite score. ")
                + "If features are missing, add ReplaceMissingValues to the featurizer.");
    }

    /// <summary>The shared options, less those that have no meaning for one candidate.</summary>
    private UniLassoOptions OptionsOf(DefaultCandidates candidate, Action<UniLassoOptions> adapt)
    {
        UniLassoOptions own = SharedOptions();
        own.Polish = candidate == DefaultCandidates.PolishedUniLasso;
        own.AutoPolish &= candidate == DefaultCandidates.UniLasso;
        own.BootstrapIntervals &= candidate == DefaultCandidates.UniReg;
        if (!own.Polish && !own.AutoPolish)
            own.PolishLambdas = null;
        if (candidate == DefaultCandidates.Lasso)
            own.ExternalScores = null;
        adapt(own);
        return own;
    }

    protected sealed record BuiltInTrainer(
        string Name, Func<MLContext, IEstimator<ITransformer>> Create, bool TakesWeights = true);
}
