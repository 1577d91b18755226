using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families.Glm;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// Which scheme of cross-validation runs. Stage 1 carries every row's label into the other rows' columns, so folds that
/// share it understate the error wherever stage 2 has enough freedom to make use of that.
/// </summary>
internal sealed class SchemeChoice(LabelProblem problem)
{
    private const double WideRatio = 10;

    // A feature is rare if it is non-zero in at most so many rows or events, and in at most this share of the rows.
    private const int RareRows = 20;
    private const double RareShare = 0.05;

    // Where fewer than this share of the rows are events, it is their number that makes data wide.
    private const double RareEvents = 0.25;

    private readonly UniLassoOptions _options = problem.Context.Options;
    private readonly bool _usesLabels = problem.Settings.UsesLabels;

    private readonly bool _hasTooLittlePerFeature = problem.Settings.UsesLabels && HasTooLittlePerFeature(problem);

    // Leave-one-out fits put rows with equal features in the wrong order, which a metric of ranks would count.
    private readonly bool _ranksTiedRows =
        problem.Metric is CrossValidationMetric.AreaUnderRocCurve or CrossValidationMetric.Concordance
        && RankingScores.MayBeNeeded(problem);

    /// <summary>Whether the error is going to be compared with that of another fit.</summary>
    public bool MustBeHonest { get; init; }

    /// <summary>The scheme that runs, once it is decided.</summary>
    public CrossValidationScheme Scheme { get; private set; }

    /// <summary>Whether the user chose a scheme that is known to understate the error here.</summary>
    public bool Flatters { get; private set; }

    public bool RedoesStageOne => IsHonest && _usesLabels;

    /// <summary>Whether no held-out label reaches a fold's model, not even through the offset of a polish.</summary>
    public bool IsHonest => Scheme == CrossValidationScheme.BothStages && !problem.AllRows.Folds.IsValidationSet;

    /// <summary>What is known before stage 1 has counted the usable features.</summary>
    public bool MayRedoStageOne =>
        _usesLabels && Choose(Flaw(problem.Features.FeatureCount)) == CrossValidationScheme.BothStages;

    public void Decide(FeatureSummary summary, FitWarnings warnings)
    {
        string? flaw = Flaw(summary.CandidateCount);
        Scheme = Choose(flaw);
        Flatters = Scheme == CrossValidationScheme.SecondStage && flaw is not null;
        if (Flatters)
        {
            warnings.Add(
                UniLassoWarningKind.OptimisticError,
                $"With {flaw}, cross-validating only the second stage understates the error and keeps too many "
                + "features.",
                "Set CrossValidation to CrossValidationScheme.BothStages.");
        }
    }

    /// <summary>
    /// Whether many one-feature fits rest on a few rows or events. Those of rare words are far noisier than a fold's
    /// own model, so shared folds overstate the error; those of dummies without events make them understate it.
    /// </summary>
    private static bool HasTooLittlePerFeature(LabelProblem problem)
    {
        double share = InformativeShare(problem), rows = share * problem.Response.RowCount;
        return CountRare(problem.Features, RareRows / share) >= rows / 2
            || (share < RareEvents && problem.Features.FeatureCount >= WideRatio * rows);
    }

    /// <summary>The weight of the events, the rarer class or the counts above 0; in regression, of all rows.</summary>
    private static double InformativeShare(LabelProblem problem)
    {
        UniLassoFamily family = problem.Context.Request.Family;
        if (family == UniLassoFamily.Gaussian)
            return 1;
        (double[] weights, bool[] events) = (problem.Response.Weights, problem.Data.Events);
        double[]? labels = (problem.Response.Family as GlmFamily)?.Labels;
        double share = 0;
        for (int row = 0; row < problem.Features.RowCount; row++)
            share += (labels is null ? events[row] : labels[row] > 0) ? weights[row] : 0;
        return family == UniLassoFamily.Binomial ? Math.Min(share, 1 - share) : share;
    }

    /// <summary>
    /// Features that are mostly rare are stored sparsely unless they are small, so no large matrix is read.
    /// </summary>
    private static int CountRare(FeatureMatrix features, double rareRows)
    {
        const long SmallBytes = 1 << 23;
        int NonZeros(int feature) => features switch
        {
            SparseFeatures sparse => sparse.Column(feature).Count,
            DenseFeatures { Bytes: <= SmallBytes } dense =>
                LayoutKernels.CountFiniteNonZeros(dense.Matrix.Column(feature, dense.PaddedRows).Span),
            _ => 0,
        };

        int rare = 0;
        double most = Math.Min(rareRows, RareShare * features.RowCount);
        for (int feature = 0; feature < features.FeatureCount; feature++)
        {
            int rows = NonZeros(feature);
            rare += rows > 1 && rows <= most ? 1 : 0;
        }

        return rare;
    }

    private CrossValidationScheme Choose(string? flaw) => problem.AllRows.Folds switch
    {
        { Count: 0 } => CrossValidationScheme.None,
        { IsValidationSet: true } => CrossValidationScheme.BothStages,
        _ when _options.CrossValidation != CrossValidationScheme.Automatic => _options.CrossValidation,
        _ when flaw is not null || MustBeHonest || _ranksTiedRows => CrossValidationScheme.BothStages,
        _ when _hasTooLittlePerFeature || (_usesLabels && problem.Settings.IsForGenotypes) =>
            CrossValidationScheme.BothStages,
        _ => CrossValidationScheme.SecondStage,
    };

    /// <summary>Why sharing stage 1 would flatter; null if it would not.</summary>
    private string? Flaw(int features)
    {
        double rows = problem.Response.RowCount;
        if (_usesLabels && features >= WideRatio * rows)
            return Invariant($"{features} features for {rows} rows");
        if (_usesLabels && _options.SamplingKeyColumnName is not null)
            return "rows in groups";
        return _options.Polish || _options.AutoPolish ? "a polish" : null;
    }
}
