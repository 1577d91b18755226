namespace Microsoft.ML.UniLasso.Families.Glm;

/// <summary>A GLM family whose one-feature fits take several Newton steps, and may have no maximum.</summary>
internal abstract class IteratedFamily(double[] labels) : GlmFamily(labels)
{
    /// <summary>Stands in for the mean of rows that have no events, whose link would be infinite.</summary>
    protected const double LeastMean = 1e-5;

    /// <summary>The largest that a mean can be.</summary>
    public abstract double LargestMean { get; }

    /// <summary>The mean at which R takes a row's first Newton step.</summary>
    public abstract double StartingMean(double label);

    /// <summary>Replaces each η by b(η), where a row's negative log-likelihood is b(η) − yη.</summary>
    public abstract void Cumulants(Span<double> eta, Span<double> scratch);

    public override StageOne CreateStageOne(double[] weights, StageOneSettings settings) =>
        new GlmStart(this, weights, settings).ToStageOne();
}
