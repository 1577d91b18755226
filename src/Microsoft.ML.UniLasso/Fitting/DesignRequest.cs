using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Features that run stage 1 and store stage 2's columns in their own way, such as packed genotypes.</summary>
internal interface IDesignSource
{
    /// <summary>About the memory that one design holds.</summary>
    long DesignBytes { get; }

    /// <summary>
    /// For each feature: <see cref="DesignRequest.Admit"/>; for a candidate <see cref="FeatureSummary.SetLine"/>, if
    /// the settings fit slopes; and for one that was admitted <see cref="Design.SetColumn"/>.
    /// </summary>
    Design BuildDesign(DesignRequest request, Workers workers, Action<int>? onFeatures);
}

/// <summary>
/// What one run of stage 1 works from, and its rules for which features it uses, whatever their store.
/// </summary>
internal sealed class DesignRequest
{
    private readonly FeatureMatrix _features;

    public DesignRequest(FeatureMatrix features, Response response, DesignSettings settings, FitContext context)
    {
        (_features, Response, Settings, Context) = (features, response, settings, context);
        if (settings.TakesOneStep && (settings.FitsSlopes || settings.FullData is null))
            Covariates = CovariateFit.Fit(features, settings.Roles.Covariates, response, context.Workers.Serial);
    }

    public Response Response { get; }

    public DesignSettings Settings { get; }

    public FitContext Context { get; }

    /// <summary>The model that stage 1 takes its one step from; null if it starts from its family's own.</summary>
    public CovariateFit? Covariates { get; }

    public StageOneSettings StageOneSettings =>
        new(Context.Options.UnivariateIterations, Context.Options.UnivariateRidge, _features is SparseFeatures)
        {
            UnitWeight = Response.UnitWeight,
        };

    /// <summary>The loss near the model of the covariates, which that step fits a line to.</summary>
    public WorkingResponse WorkingResponse()
    {
        double[] scores = Response.Score(_features, Covariates!.Model);
        return Families.WorkingResponse.At(Response.Family, Response.Weights, scores, Covariates.Model.Intercept);
    }

    /// <summary>
    /// Notes a feature's status, and the slope that it has unless one is fitted. True if it gets a column.
    /// </summary>
    public bool Admit(FeatureSummary summary, int feature, double mean, double deviation, Variation variation)
    {
        FeatureStatus status = StatusOf(feature, variation);
        (summary.Means[feature], summary.Deviations[feature], summary.Statuses[feature]) = (mean, deviation, status);
        if (status == FeatureStatus.Candidate)
        {
            summary.Slopes[feature] = Settings.ExternalSlopes?[feature] ?? 0;
            summary.Intercepts[feature] = Settings.ExternalIntercepts?[feature] ?? 0;
        }
        else if (status is FeatureStatus.Covariate or FeatureStatus.Offset && Covariates is { Model: var model })
        {
            summary.Slopes[feature] = status == FeatureStatus.Offset ? 1 : model.At(feature);
            summary.Intercepts[feature] = model.Intercept;
            summary.IsUnbounded[feature] = Covariates.Unbounded.Contains(feature);
        }

        return status is FeatureStatus.Candidate or FeatureStatus.Covariate;
    }

    private FeatureStatus StatusOf(int feature, Variation variation)
    {
        FeatureRoles roles = Settings.Roles;
        FeatureStatus earlier = Settings.FullData?.Statuses[feature] ?? FeatureStatus.Candidate;
        if (earlier is not (FeatureStatus.Candidate or FeatureStatus.Covariate))
            return earlier;
        if (feature == roles.Offset)
            return FeatureStatus.Offset;
        if (variation == Variation.Constant)
            return FeatureStatus.Constant;
        if (roles.IsCovariate(feature))
        {
            bool isRedundant = Covariates?.Redundant.Contains(feature) == true;
            return isRedundant ? FeatureStatus.RedundantCovariate : FeatureStatus.Covariate;
        }

        return variation switch
        {
            _ when double.IsInfinity(roles.PenaltyFactor(feature)) => FeatureStatus.Excluded,
            Variation.SeenOnce when Settings.UsesLabels => FeatureStatus.SeenOnce,
            _ when Settings.ExternalSlopes?[feature] is double.NaN => FeatureStatus.NoScore,
            Variation.Dominated => FeatureStatus.Dominated,
            _ => FeatureStatus.Candidate,
        };
    }
}
