using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>
/// The weighted ROC curve of one model's scores. Rows with equal scores make one straight piece of it.
/// </summary>
internal sealed class RocCurve
{
    // The weights of the false and of the true rows at or above each distinct score, from the highest down.
    private readonly double[] _false, _true;
    private readonly int _last;

    /// <summary>The curve of the given rows, whose labels are 0 or 1.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public RocCurve(int[] rows, double[] labels, double[] weights, double[] scores)
    {
        int[] order = (int[])rows.Clone();
        double[] sorted = new double[rows.Length];
        bool areEqual = true;
        for (int i = 0; i < rows.Length; i++)
        {
            sorted[i] = scores[rows[i]];
            areEqual &= sorted[i] == sorted[0];
        }

        if (!areEqual)
            Array.Sort(sorted, order);

        int most = areEqual ? 2 : rows.Length + 1;
        (_false, _true) = (new double[most], new double[most]);
        double falseWeight = 0, trueWeight = 0;
        for (int i = order.Length - 1; i >= 0; i--)
        {
            int row = order[i];
            trueWeight += weights[row] * labels[row];
            falseWeight += weights[row] * (1 - labels[row]);
            if (i > 0 && sorted[i - 1] == sorted[i])
                continue;
            _last++;
            (_false[_last], _true[_last]) = (falseWeight, trueWeight);
        }

        // Twice the weight of the pairs in the right order, by trapezoids.
        double pairs = 0;
        for (int i = 1; i <= _last; i++)
            pairs += (_false[i] - _false[i - 1]) * (_true[i] + _true[i - 1]);
        Area = Math.Min(pairs / (2 * falseWeight * trueWeight), 1);
    }

    public double Weight => _false[_last] + _true[_last];

    /// <summary>The share of true-false pairs in the right order, a tie counting half; NaN with one class.</summary>
    public double Area { get; }

    /// <summary>The highest true positive rate at each of some ascending false positive rates.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public double[] TruePositiveRates(double[] falsePositiveRates)
    {
        double[] rates = new double[falsePositiveRates.Length];
        int i = 0, last = _last;
        for (int k = 0; k < rates.Length; k++)
        {
            // A rate that is on a corner but for rounding has reached it.
            double target = falsePositiveRates[k] * _false[last];
            while (i < last && _false[i + 1] <= target * (1 + 1e-12))
                i++;
            double rise = i == last ? 0 : (_true[i + 1] - _true[i]) / (_false[i + 1] - _false[i]);
            rates[k] = (_true[i] + rise * Math.Max(0, target - _false[i])) / _true[last];
        }

        return rates;
    }
}
