namespace Microsoft.ML.UniLasso.Families;

/// <summary>A Kaplan-Meier curve of weighted rows, which follows their entry times and pools their strata.</summary>
internal sealed class KaplanMeier
{
    private readonly double[] _times;

    // One longer than the times: the last entry holds beyond all of them.
    private readonly double[] _before;

    private KaplanMeier(SurvivalOutcomes rows, double[] weights, bool ofCensoring)
    {
        int[] byTime = Array.FindAll(Concordance.Order(rows.Times.AsSpan(0, rows.Length)), row => weights[row] > 0);
        int[] byEntry = Array.FindAll(Concordance.Order(rows.Entries), row => weights[row] > 0);
        List<double> times = [], factors = [];

        // From the last time backwards. The count tells an empty risk set from the rounding error of its weight.
        double later = 0;
        for (int i = byTime.Length - 1, e = byEntry.Length - 1, count = 0; i >= 0;)
        {
            double time = rows.Times[byTime[i]], failed = 0, censored = 0;
            for (; e >= 0 && rows.Entries![byEntry[e]] >= time; e--)
            {
                count--;
                later = count == 0 ? 0 : Math.Max(later - weights[byEntry[e]], 0);
            }

            for (; i >= 0 && rows.Times[byTime[i]] == time; i--, count++)
                (rows.Events[byTime[i]] ? ref failed : ref censored) += weights[byTime[i]];
            (double staying, double leaving) = ofCensoring ? (later, censored) : (later + censored, failed);
            times.Add(time);
            factors.Add(leaving == 0 ? 1 : staying / (staying + leaving));
            later += failed + censored;
        }

        times.Reverse();
        _times = [.. times];
        _before = new double[_times.Length + 1];
        _before[0] = 1;
        for (int i = 1; i < _before.Length; i++)
            _before[i] = _before[i - 1] * factors[^i];
    }

    /// <summary>The chance of having had no event. A row of weight 0 is absent.</summary>
    public static KaplanMeier OfEvents(SurvivalOutcomes rows, double[] weights) =>
        new(rows, weights, ofCensoring: false);

    /// <summary>The chance of staying under observation. Where times tie, events come before censoring.</summary>
    public static KaplanMeier OfCensoring(SurvivalOutcomes rows, double[] weights) =>
        new(rows, weights, ofCensoring: true);

    /// <summary>The curve just before a time.</summary>
    public double Before(double time)
    {
        int found = Array.BinarySearch(_times, time);
        return _before[found >= 0 ? found : ~found];
    }

    /// <summary>The curve at a time, after that time's step.</summary>
    public double At(double time) => Before(Math.BitIncrement(time));
}
