namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>One fold's held-out error at each λ, and its weight among the folds.</summary>
internal sealed record FoldErrors(double Weight, double[] Errors);

/// <summary>The cross-validation error along a path, and the two choices of λ that it suggests.</summary>
internal sealed class ErrorCurve
{
    /// <param name="folds">Null for a fold whose error is undefined.</param>
    /// <param name="length">The number of λ.</param>
    public ErrorCurve(IEnumerable<FoldErrors?> folds, int length)
    {
        FoldErrors[] counted = [.. folds.OfType<FoldErrors>()];
        double total = counted.Sum(fold => fold.Weight);
        (Means, StandardErrors) = (new double[length], new double[length]);
        for (int k = 0; k < length; k++)
        {
            double mean = 0, variance = 0;
            foreach (FoldErrors fold in counted)
                mean += fold.Weight / total * fold.Errors[k];
            foreach (FoldErrors fold in counted)
                variance += fold.Weight / total * (fold.Errors[k] - mean) * (fold.Errors[k] - mean);

            // A model whose held-out scores overflow is as bad as can be.
            (Means[k], StandardErrors[k]) = double.IsFinite(variance)
                ? (mean, Math.Sqrt(variance / Math.Max(counted.Length - 1, 1)))
                : (double.MaxValue, 0);
        }

        // Error rates that are equal can differ in the last digit by the order of their sums.
        double least = Means.Min() + 1e-12 * Math.Abs(Means.Min());
        MinimumIndex = Array.FindIndex(Means, mean => mean <= least);
        OneStandardErrorIndex = Array.FindIndex(Means, mean => mean <= least + StandardErrors[MinimumIndex]);
    }

    public double[] Means { get; }

    public double[] StandardErrors { get; }

    public int MinimumIndex { get; }

    public int OneStandardErrorIndex { get; }
}
