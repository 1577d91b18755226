using Microsoft.ML.UniLasso.Accuracy;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>The label and the weight of each row of a featurized view.</summary>
/// <param name="Labels">
/// The number, the class from 0, or 1 for an event and 0 for none; NaN where it is missing.
/// </param>
/// <param name="Weights">All 1 without a weight column.</param>
internal sealed record Outcomes(double[] Labels, double[] Weights)
{
    public bool IsUsable(int row) => !double.IsNaN(Labels[row]) && Weights[row] > 0;

    /// <summary>The weighted mean of a value over the rows.</summary>
    public double Mean(Func<int, double> value) => Metrics.Mean(Weights, value);
}
