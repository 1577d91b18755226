using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>How features become the columns of stage 2. This is all that tells uniLasso, its ablations and the lasso apart.</summary>
internal sealed record DesignSettings
{
    /// <summary>The lasso, for a polish: the one-feature fits are already known.</summary>
    public static DesignSettings Polish { get; } = new() { IsLasso = true };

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
    public FeatureSummary? Whole { get; init; }

    /// <summary>Whether the columns depend on the labels, so that honest cross-validation must redo them.</summary>
    public bool UsesLabels => FitsSlopes && !IsLasso;

    public static DesignSettings For(TrainingRequest request, FeatureNames names)
    {
        UniLassoOptions options = request.Options;
        if (request.Method == UniLassoMethod.Lasso)
            return new DesignSettings { IsLasso = true, FitsSlopes = true };

        (double[] Slopes, double[]? Intercepts)? external = options.ExternalScores?.Resolve(names);
        return new DesignSettings
        {
            FitsSlopes = external is null,
            LeaveOneOut = external is null && options.LeaveOneOut,
            NonNegative = options.SignConstraint,
            UseMagnitude = options.UseMagnitude,
            ExternalSlopes = external?.Slopes,
            ExternalIntercepts = external?.Intercepts,
        };
    }
}
