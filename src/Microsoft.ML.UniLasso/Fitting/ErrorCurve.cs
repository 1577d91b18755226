using Microsoft.ML.UniLasso.Families;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>One fold's held-out error at each λ, and its weight among the folds.</summary>
internal sealed record FoldErrors(double Weight, List<double> Errors)
{
    /// <summary>No errors yet; null for a fold whose error is undefined.</summary>
    public static FoldErrors? For(FoldScorer scorer) => scorer.Weight > 0 ? new FoldErrors(scorer.Weight, []) : null;
}

/// <summary>The cross-validation error along a path, and the two choices of λ that it suggests.</summary>
internal sealed class ErrorCurve
{
    private readonly FoldErrors[] _folds;

    /// <param name="folds">Null for a fold whose error is undefined.</param>
    /// <param name="length">The number of λ.</param>
    public ErrorCurve(IEnumerable<FoldErrors?> folds, int length)
    {
        _folds = [.. folds.OfType<FoldErrors>()];
        (Means, StandardErrors) = (new double[length], new double[length]);
        for (int k = 0; k < length; k++)
            (Means[k], StandardErrors[k]) = Average(fold => _folds[fold].Errors[k]);

        // Error rates that are equal can differ in the last digit by the order of their sums.
        double least = Means.Min() + 1e-12 * Math.Abs(Means.Min());
        MinimumIndex = Array.FindIndex(Means, mean => mean <= least);
        OneStandardErrorIndex = Array.FindIndex(Means, mean => mean <= least + StandardErrors[MinimumIndex]);
    }

    public double[] Means { get; }

    public double[] StandardErrors { get; }

    public int MinimumIndex { get; }

    public int OneStandardErrorIndex { get; }

    public double Minimum => Means[MinimumIndex];

    /// <summary>The error at a point less that at a point of a curve on the same folds, taken fold by fold.</summary>
    public (double Mean, double StandardError) Excess(int index, ErrorCurve other, int otherIndex) =>
        Average(fold => _folds[fold].Errors[index] - other._folds[fold].Errors[otherIndex]);

    private (double Mean, double StandardError) Average(Func<int, double> ofFold)
    {
        double total = 0, mean = 0, variance = 0;
        foreach (FoldErrors fold in _folds)
            total += fold.Weight;
        for (int fold = 0; fold < _folds.Length; fold++)
            mean += _folds[fold].Weight / total * ofFold(fold);
        for (int fold = 0; fold < _folds.Length; fold++)
            variance += _folds[fold].Weight / total * Math.Pow(ofFold(fold) - mean, 2);

        // A model whose held-out scores overflow is as bad as can be.
        return double.IsFinite(variance)
            ? (mean, Math.Sqrt(variance / Math.Max(_folds.Length - 1, 1)))
            : (double.MaxValue, 0);
    }
}
