using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>Tells weights from counts.</summary>
internal static class WeightChecks
{
    // Below this mean count, leaving out a whole row differs little from leaving out one of those it stands for.
    private const double LeastMeanCount = 2.5;

    public static InvalidOperationException NotACount(string column, float weight, long row) => new(
        Invariant($"The count column '{column}' is {weight} in row {row} (from 0), but a count is a whole number. ")
        + "Correct it, or use the column as plain weights.");

    /// <summary>A warning about undeclared counts, or null.</summary>
    public static UniLassoWarning? LookLikeCounts(List<float> weights, UniLassoOptions options)
    {
        if (options.ExampleWeightColumnName is not { } column || options.WeightsAreCounts)
            return null;
        if (!weights.TrueForAll(float.IsInteger) || weights.Average() < LeastMeanCount)
            return null;

        double total = weights.Sum(weight => (double)weight);
        return new UniLassoWarning(
            UniLassoWarningKind.WeightsLookLikeCounts,
            Invariant($"The weights in '{column}' are whole numbers, but were used as plain weights, so the fit has ")
            + Invariant($"the evidence of {weights.Count:N0} rows and not of {total:N0}, and may miss real effects."),
            "If each row stands for that many rows, set WeightsAreCounts = true.");
    }
}
