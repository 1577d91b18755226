namespace Microsoft.ML.UniLasso;

/// <summary>A selected feature.</summary>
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

    /// <summary>The slope of the model that has only this feature.</summary>
    public double UnivariateSlope { get; }

    /// <summary>Whether the coefficient opposes the feature's own effect, which plain uniLasso never allows.</summary>
    public bool IsSignFlipped => Math.Sign(Value) * Math.Sign(UnivariateSlope) < 0;

    /// <summary>exp(<see cref="Value"/>): in a survival model, the factor on the hazard per unit of the feature.</summary>
    public double HazardRatio => Math.Exp(Value);
}
