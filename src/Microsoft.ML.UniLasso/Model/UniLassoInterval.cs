namespace Microsoft.ML.UniLasso;

/// <summary>A bootstrap percentile interval for one uniReg coefficient.</summary>
public sealed class UniLassoInterval
{
    internal UniLassoInterval(int index, string name, double lower, double upper, double selectionFrequency)
    {
        Index = index;
        Name = name;
        Lower = lower;
        Upper = upper;
        SelectionFrequency = selectionFrequency;
    }

    /// <summary>The feature's slot in the feature column.</summary>
    public int Index { get; }

    /// <summary>The feature's name.</summary>
    public string Name { get; }

    /// <summary>The lower end.</summary>
    public double Lower { get; }

    /// <summary>The upper end.</summary>
    public double Upper { get; }

    /// <summary>The share of resamples in which the coefficient was not zero.</summary>
    public double SelectionFrequency { get; }
}
