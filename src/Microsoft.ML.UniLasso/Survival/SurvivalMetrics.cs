namespace Microsoft.ML.UniLasso;

/// <summary>
/// How well a model ranks and predicts censored times. A figure that the data cannot give is NaN, and the log says why.
/// </summary>
public sealed class SurvivalMetrics
{
    internal SurvivalMetrics()
    {
    }

    /// <summary>
    /// The share of comparable pairs in which the row that failed first has the higher score: 0.5 is chance, 1 is
    /// perfect.
    /// </summary>
    public double HarrellConcordance { get; internal init; }

    /// <summary>The same with pairs weighted so that the result does not depend on how much is censored.</summary>
    public double UnoConcordance { get; internal init; }

    /// <summary>The times of <see cref="BrierScores"/>; empty if the data have no survival probabilities.</summary>
    public IReadOnlyList<double> Horizons { get; internal init; } = [];

    /// <summary>
    /// The censoring-weighted squared error of the survival probability at each horizon: 0 is perfect, 0.25 is a coin.
    /// </summary>
    public IReadOnlyList<double> BrierScores { get; internal init; } = [];
}
