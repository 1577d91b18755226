using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Families;

/// <summary>
/// A normal prior on the slope of a feature whose likelihood has no maximum, such as a dummy of one class. Without it,
/// every leave-one-out fit of that feature looks right, and its huge slope buys it a tiny penalty in stage 2.
/// </summary>
internal static class WeakPrior
{
    /// <summary>The ridge for a prior under which a typical change in the feature moves the score by about 1.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static double Ridge(FeatureSample sample)
    {
        ReadOnlySpan<Vector<double>> x = sample.X.Lanes(), w = sample.Weights.Lanes();
        Vector<double> fourthMoment = default, perDeviation = new(1 / sample.Deviation);
        for (int i = 0; i < x.Length; i++)
        {
            Vector<double> standard = x[i] * perDeviation, square = standard * standard;
            fourthMoment += w[i] * square * square;
        }

        // That change is two deviations or, for a feature that is mostly 0, the size of its other values.
        double squaredChange = Math.Max(4, Vector.Sum(fourthMoment)) * sample.Deviation * sample.Deviation;
        return squaredChange * (sample.UnitWeight ?? 1.0 / sample.WeightedRowCount);
    }
}
