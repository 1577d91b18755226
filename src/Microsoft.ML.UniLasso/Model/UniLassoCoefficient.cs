namespace Microsoft.ML.UniLasso;

/// <summary>A feature that is in a model.</summary>
public sealed class UniLassoCoefficient
{
    internal UniLassoCoefficient(int index, string name, double value, double univariateSlope)
    {
        Index = index;
        Name = name;
        Value = value;
        UnivariateSlope = univariateSlope;
    }

    /// <summary>The feature's slot in the feature column.</summary>
    public int Index { get; }

    /// <summary>The slot's name, or its position (<c>Features[3]</c>) if it has none.</summary>
    public string Name { get; }

    /// <summary>The coefficient, in the feature's own units.</summary>
    public double Value { get; }

    /// <summary>Whether the feature was selected, or is a covariate or the offset.</summary>
    public CoefficientRole Role { get; internal init; }

    /// <summary>
    /// The slope of the model that has only this feature. With covariates or an offset it is one Newton step from their
    /// model, which has the sign of the adjusted slope but not its exact size. For a covariate, it is its coefficient
    /// in the model of the covariates alone.
    /// </summary>
    public double UnivariateSlope { get; }

    /// <summary>Whether a selected feature's coefficient opposes its own effect. Plain uniLasso's never do.</summary>
    public bool IsSignFlipped => Role == CoefficientRole.Selected && Math.Sign(Value) * Math.Sign(UnivariateSlope) < 0;

    /// <summary>exp(<see cref="Value"/>): in survival, the factor on the hazard per unit of the feature.</summary>
    public double HazardRatio => Math.Exp(Value);
}
