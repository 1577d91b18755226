using Microsoft.ML.UniLasso.Families;

namespace Microsoft.ML.UniLasso.Survival;

/// <summary>The Kaplan-Meier estimate of staying under observation. Where times tie, events come before censoring.</summary>
internal sealed class CensoringCurve
{
    private readonly double[] _times;

    // One longer than the times: the last entry holds beyond all of them.
    private readonly double[] _before;

    public CensoringCurve(double[] times, bool[] events, double[] weights)
    {
        int[] order = Concordance.Order(times);
        var distinct = new List<double>();
        var staying = new List<double>();
        double later = 0;
        for (int i = order.Length - 1; i >= 0;)
        {
            double time = times[order[i]], failed = 0, censored = 0;
            for (; i >= 0 && times[order[i]] == time; i--)
                (events[order[i]] ? ref failed : ref censored) += weights[order[i]];
            distinct.Add(time);
            staying.Add(censored == 0 ? 1 : later / (later + censored));
            later += failed + censored;
        }

        distinct.Reverse();
        _times = [.. distinct];
        _before = new double[_times.Length + 1];
        _before[0] = 1;
        for (int i = 1; i < _before.Length; i++)
            _before[i] = _before[i - 1] * staying[^i];
    }

    /// <summary>The chance of not being censored before a time.</summary>
    public double Before(double time)
    {
        int found = Array.BinarySearch(_times, time);
        return _before[found >= 0 ? found : ~found];
    }
}
