using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// How features become the columns of stage 2: all that tells uniLasso, its ablations and the lasso apart.
/// </summary>
internal sealed record DesignSettings(FeatureRoles Roles, double L1Ratio)
{
    /// <summary>Whether a column is the standardised feature, whatever its slope.</summary>
    public bool IsLasso { get; private init; }

    public bool FitsSlopes { get; private init; }

    public bool LeaveOneOut { get; private init; }

    public bool NonNegative { get; private init; }

    public bool UseMagnitude { get; private init; }

    /// <summary>NaN for a feature without a score.</summary>
    public double[]? ExternalSlopes { get; private init; }

    public double[]? ExternalIntercepts { get; private init; }

    /// <summary>For a fold, a resample or a polish: stage 1 on all rows. What that left out stays out.</summary>
    public FeatureSummary? FullData { get; init; }

    /// <summary>Genotypes take one step in stage 1, and by default honest folds.</summary>
    public bool IsForGenotypes { get; private init; }

    /// <summary>Whether stage 1 is one Newton step from the model of the covariates and the offset.</summary>
    public bool TakesOneStep => Roles.HasCovariatesOrOffset || IsForGenotypes;

    /// <summary>Whether the columns depend on the labels, so that honest cross-validation must redo them.</summary>
    public bool UsesLabels => FitsSlopes && !IsLasso;

    /// <param name="request">The method and its options.</param>
    /// <param name="names">The features' names.</param>
    /// <param name="columnNames">The names of all the input's columns.</param>
    public static DesignSettings For(
        TrainingRequest request, FeatureNames names, IReadOnlyCollection<string> columnNames)
    {
        UniLassoOptions options = request.Options;
        var settings = new DesignSettings(new FeatureRoles(options, names, columnNames), options.L1Ratio)
        {
            IsForGenotypes = request.StepsFromNullModel,
        };
        if (request.Method == UniLassoMethod.Lasso)
            return settings with { IsLasso = true, FitsSlopes = true };

        (double[] Slopes, double[]? Intercepts)? external = options.ExternalScores?.Resolve(names);
        return settings with
        {
            FitsSlopes = external is null,
            LeaveOneOut = external is null && options.LeaveOneOut,
            NonNegative = options.SignConstraint,
            UseMagnitude = options.UseMagnitude,
            ExternalSlopes = external?.Slopes,
            ExternalIntercepts = external?.Intercepts,
        };
    }

    /// <summary>These settings, which count by slot, for the features that were stored.</summary>
    public DesignSettings ByFeature(SlotMap slots) => slots.OmittedCount == 0 ? this : this with
    {
        Roles = new FeatureRoles(Roles, slots),
        ExternalSlopes = ExternalSlopes is null ? null : slots.ByFeature(ExternalSlopes),
        ExternalIntercepts = ExternalIntercepts is null ? null : slots.ByFeature(ExternalIntercepts),
    };

    public DesignSettings WithPlainFits() => this with { LeaveOneOut = false };

    /// <summary>The lasso on the same features, whose one-feature fits are already known.</summary>
    public DesignSettings ForPolish() =>
        new(Roles, L1Ratio) { IsLasso = true, FullData = FullData, IsForGenotypes = IsForGenotypes };
}
