namespace Microsoft.ML.UniLasso;

/// <summary>The cumulative hazard for a score of 0: a step function that rises at the training events.</summary>
public sealed class BaselineHazard
{
    private readonly double[] _times;

    internal BaselineHazard(double[] times, double[] cumulativeHazards, double lastObservedTime)
    {
        _times = times;
        Times = times.AsReadOnly();
        CumulativeHazards = cumulativeHazards.AsReadOnly();
        LastObservedTime = lastObservedTime;
    }

    /// <summary>The times of the steps, ascending.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The cumulative hazard from each of those times on.</summary>
    public IReadOnlyList<double> CumulativeHazards { get; }

    /// <summary>The largest training time, censored or not. The data say nothing about later times.</summary>
    public double LastObservedTime { get; }

    /// <summary>
    /// The cumulative hazard, events at that time included. It is 0 before the first event and stays level after the
    /// last.
    /// </summary>
    /// <param name="time">Any time. It is rounded to a <see cref="float"/>, as the training times were.</param>
    public double At(double time)
    {
        if (double.IsNaN(time))
            throw new ArgumentOutOfRangeException(nameof(time), time, "The time must be a number.");
        int found = Array.BinarySearch(_times, (double)(float)time);
        int step = found >= 0 ? found : ~found - 1;
        return step < 0 ? 0 : CumulativeHazards[step];
    }
}
