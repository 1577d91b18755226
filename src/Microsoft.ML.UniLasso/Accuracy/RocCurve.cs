namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>
/// The weighted ROC curve of one model's scores. Rows with equal scores make one straight piece of it.
/// </summary>
internal sealed class RocCurve
{
    // The weights of the false and of the true rows at or above each distinct score, from the highest down.
    private readonly List<double> _false = [0], _true = [0];

    /// <summary>The curve of the given rows, whose labels are 0 or 1.</summary>
    public RocCurve(int[] rows, double[] labels, double[] weights, double[] scores)
    {
        int[] order = [.. rows];
        double[] sorted = Array.ConvertAll(rows, row => scores[row]);
        if (sorted.AsSpan().ContainsAnyExcept(sorted.FirstOrDefault()))
            Array.Sort(sorted, order);

        double falseWeight = 0, trueWeight = 0;
        for (int i = order.Length - 1; i >= 0; i--)
        {
            int row = order[i];
            trueWeight += weights[row] * labels[row];
            falseWeight += weights[row] * (1 - labels[row]);
            if (i > 0 && sorted[i - 1] == sorted[i])
                continue;
            _false.Add(falseWeight);
            _true.Add(trueWeight);
        }
    }

    public double Weight => _false[^1] + _true[^1];

    /// <summary>The share of true-false pairs in the right order, a tie counting half; NaN with one class.</summary>
    public double Area()
    {
        double area = 0;
        for (int i = 1; i < _false.Count; i++)
            area += (_false[i] - _false[i - 1]) / _false[^1] * ((_true[i] + _true[i - 1]) / 2 / _true[^1]);
        return _false.Count > 1 ? Math.Min(area, 1) : double.NaN;
    }

    /// <summary>The highest true positive rate at each of some ascending false positive rates.</summary>
    public double[] TruePositiveRates(double[] falsePositiveRates)
    {
        double[] rates = new double[falsePositiveRates.Length];
        int i = 0, last = _false.Count - 1;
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
