namespace Microsoft.ML.UniLasso;

/// <summary>A point of a ROC curve.</summary>
public sealed class RocPoint
{
    internal RocPoint(double falsePositiveRate, double truePositiveRate)
    {
        FalsePositiveRate = falsePositiveRate;
        TruePositiveRate = truePositiveRate;
    }

    /// <summary>The share of the false rows that score above the threshold.</summary>
    public double FalsePositiveRate { get; }

    /// <summary>The share of the true rows that do.</summary>
    public double TruePositiveRate { get; }
}
