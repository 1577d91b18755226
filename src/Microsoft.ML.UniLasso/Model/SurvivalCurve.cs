namespace Microsoft.ML.UniLasso;

/// <summary>The chance that a row with a given score has had no event yet: a step function that starts at 1.</summary>
public sealed class SurvivalCurve
{
    private readonly BaselineHazard _baseline;
    private readonly double _score;

    internal SurvivalCurve(BaselineHazard baseline, double score)
    {
        if (!double.IsFinite(score))
        {
            throw new ArgumentOutOfRangeException(
                nameof(score), score,
                "The score must be finite. A missing feature gives NaN: use ReplaceMissingValues.");
        }

        _baseline = baseline;
        _score = score;
        double[] probabilities = [.. baseline.CumulativeHazards.Select(Probability)];
        Probabilities = probabilities.AsReadOnly();
        int median = Array.FindIndex(probabilities, probability => probability <= 0.5);
        MedianTime = median < 0 ? null : Times[median];
    }

    /// <summary>The times at which the curve steps down, ascending.</summary>
    public IReadOnlyList<double> Times => _baseline.Times;

    /// <summary>The chance of surviving beyond each of those times.</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>
    /// The first time at which the curve is at or below one half; null if it stays above that to
    /// <see cref="LastObservedTime"/>.
    /// </summary>
    public double? MedianTime { get; }

    /// <inheritdoc cref="BaselineHazard.LastObservedTime"/>
    public double LastObservedTime => _baseline.LastObservedTime;

    /// <summary>
    /// The chance of surviving beyond a time. Past <see cref="LastObservedTime"/> the curve keeps its last value, which
    /// is then only an upper bound.
    /// </summary>
    /// <param name="time">Any time.</param>
    public double At(double time) => Probability(_baseline.At(time));

    // Adding logarithms keeps a hazard of 0 apart from a risk that overflows.
    private double Probability(double hazard) => Math.Exp(-Math.Exp(Math.Log(hazard) + _score));
}
