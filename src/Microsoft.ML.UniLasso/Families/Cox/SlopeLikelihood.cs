namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>The derivatives of a feature's log partial likelihood in its slope.</summary>
/// <param name="Score">The first: Σ x g.</param>
/// <param name="Diagonal">Q = Σ v x², which takes only the diagonal of the Hessian in η.</param>
/// <param name="Information">
/// What a Newton step divides by. Where risk sets are nested it is Q, as in R. Otherwise it is minus the exact second
/// derivative: Q would also count how the feature differs between strata or over time, and the steps would crawl.
/// </param>
internal readonly record struct SlopeDerivatives(double Score, double Diagonal, double Information);

/// <summary>The partial likelihood of one feature at a time, as a function of its slope.</summary>
internal abstract class SlopeLikelihood
{
    /// <summary>At the slope of the last derivatives: the residual g of each row of the sample.</summary>
    public abstract ReadOnlySpan<double> Residuals { get; }

    /// <summary>Likewise each row's curvature v.</summary>
    public abstract ReadOnlySpan<double> Curvatures { get; }

    /// <summary>The sample's <see cref="EventTable.Shares"/>; empty unless weights are counts.</summary>
    public abstract ReadOnlySpan<double> Shares { get; }

    /// <summary>Takes up a feature, and gives the derivatives at a slope of 0.</summary>
    public abstract SlopeDerivatives Start(FeatureSample sample);

    /// <summary>Moves to a slope, and returns the loss there less the loss at 0.</summary>
    public abstract double MoveTo(FeatureSample sample, double slope);

    /// <summary>The derivatives at the slope last moved to.</summary>
    public abstract SlopeDerivatives Differentiate(FeatureSample sample);

    /// <summary>
    /// Whether every event has the largest value of sign × x in its risk set. Given a score of that sign at 0, this is
    /// exactly when the likelihood has no maximum.
    /// </summary>
    public abstract bool RanksEventsFirst(FeatureSample sample, int sign);
}
