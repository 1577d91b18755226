using Microsoft.ML.UniLasso.Families;

namespace Microsoft.ML.UniLasso.Survival;

/// <summary>
/// G(t−): the chance that a subject without an event before a time is under observation then. Without entry times it
/// is the Kaplan-Meier curve of censoring. With them it is n(t) / (n S(t−)), the weight at risk over the weight that
/// the curve of events expects, which comes to the same where all rows enter together.
/// </summary>
internal sealed class ObservedShare
{
    private readonly KaplanMeier _curve;
    private readonly WeightFrom? _ended, _entered;

    public ObservedShare(SurvivalOutcomes rows, double[] weights)
    {
        _curve = rows.Entries is null ? KaplanMeier.OfCensoring(rows, weights) : KaplanMeier.OfEvents(rows, weights);
        if (rows.Entries is not null)
            (_ended, _entered) = (new WeightFrom(rows.Times, weights), new WeightFrom(rows.Entries, weights));
    }

    public double At(double time)
    {
        if (_ended is null)
            return _curve.Before(time);

        // Once all rows at risk have failed, later ones stand for no one.
        double survival = _curve.Before(time);
        if (survival == 0)
            return double.PositiveInfinity;
        (int endingRows, double ending) = _ended.At(time);
        (int enteringRows, double entering) = _entered!.At(time);
        return endingRows == enteringRows ? 0 : (ending - entering) / (_ended.Total * survival);
    }

    /// <summary>The number and the weight of the rows whose value is at least a given one.</summary>
    private sealed class WeightFrom
    {
        private readonly double[] _values, _sums;

        public WeightFrom(double[] values, double[] weights)
        {
            int[] order = Concordance.Order(values);
            _values = SurvivalOutcomes.Pick(values, order);
            _sums = new double[order.Length + 1];
            for (int i = order.Length - 1; i >= 0; i--)
                _sums[i] = _sums[i + 1] + weights[order[i]];
        }

        public double Total => _sums[0];

        public (int Count, double Weight) At(double value)
        {
            // No value compares as equal, so the search ends at the first that is not smaller.
            int first = ~Array.BinarySearch(
                _values, value, Comparer<double>.Create((own, given) => own < given ? -1 : 1));
            return (_values.Length - first, _sums[first]);
        }
    }
}
