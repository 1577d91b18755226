using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>
/// In least squares and in logistic regression, a univariate slope has the sign of the feature's covariance with the
/// label.
/// </summary>
internal static class CovarianceSigns
{
    // A covariance this small beside its terms is the rounding error of a constant feature.
    private const double Negligible = 1e-10;

    /// <summary>With one score, the signs against the label; with several, against each class.</summary>
    public static int[][] Compute(IDataView training, string featureColumnName, Outcomes outcomes, int scores) =>
        Enumerable.Range(0, scores)
        .Select(k => Compute(training, featureColumnName, outcomes,
            row => scores == 1 ? outcomes.Labels[row] : outcomes.Labels[row] == k ? 1 : 0))
        .ToArray();

    private static int[] Compute(
        IDataView training, string featureColumnName, Outcomes outcomes, Func<int, double> target)
    {
        int count = ((VectorDataViewType)training.Schema[featureColumnName].Type).Size, row = 0;
        double[] sums = new double[count], sizes = new double[count];
        double mean = outcomes.Mean(target);
        foreach (var features in training.GetColumn<VBuffer<float>>(featureColumnName))
        {
            double residual = outcomes.Weights[row] * (target(row) - mean);
            foreach (var (slot, value) in features.Items().Where(item => float.IsFinite(item.Value)))
            {
                sums[slot] += value * residual;
                sizes[slot] += Math.Abs(value * residual);
            }
            row++;
        }
        return sums.Select((sum, slot) => Math.Abs(sum) > Negligible * sizes[slot] ? Math.Sign(sum) : 0).ToArray();
    }
}
