namespace Microsoft.ML.UniLasso.Model;

/// <summary>One stratum's baseline hazard.</summary>
/// <param name="LastObservedTime">Its largest training time, censored or not.</param>
/// <param name="Knots">
/// The ascending event times at which every path point has its cumulative hazard. With many event times these are a
/// subset, which includes the last of them and the last one at or before each horizon.
/// </param>
/// <param name="EventTimes">All its distinct event times, ascending.</param>
/// <param name="FittedHazards">The cumulative hazard of the point that the fit chose, at all of them.</param>
internal sealed record StratumHazard(
    double LastObservedTime, double[] Knots, double[] EventTimes, double[] FittedHazards);

/// <summary>What a survival report needs to give curves at any point of its path.</summary>
/// <param name="Horizons">
/// The times of the <c>SurvivalProbability</c> column, in the user's order; may be empty.
/// </param>
/// <param name="FittedIndex">The path point that the fit chose.</param>
/// <param name="Baselines">
/// One for each stratum, or one alone. A path point has its hazards at their knots in turn.
/// </param>
internal sealed record SurvivalTable(double[] Horizons, int FittedIndex, StratumHazard[] Baselines)
{
    private readonly int[] _firstKnots = FirstKnots(Baselines);

    public TieMethod Ties { get; init; }

    public string? EntryTimeColumnName { get; init; }

    public StrataColumn? Strata { get; init; }

    /// <summary>The index of the stratum with a name, which is null for a model without strata.</summary>
    public int FindStratum(string? stratum)
    {
        if (Strata is null)
        {
            return stratum is null
                ? 0
                : throw new ArgumentException("This model has no strata. Leave the stratum out.", nameof(stratum));
        }

        int index = Array.IndexOf(Strata.Names, stratum);
        if (index >= 0)
            return index;
        const int MostShown = 10;
        string names = string.Join(", ", Strata.Names.Take(MostShown).Select(name => $"'{name}'"));
        string remedy = $"Name one of {names}{(Strata.Names.Length > MostShown ? ", …" : ".")}";
        throw stratum is null
            ? new InvalidOperationException($"Each stratum of '{Strata.Name}' has its own baseline hazard. {remedy}")
            : new ArgumentException(
                $"No training row had '{stratum}' in '{Strata.Name}', so its baseline hazard is unknown. {remedy}",
                nameof(stratum));
    }

    /// <summary>The baseline hazard of one stratum at one point of the path.</summary>
    public BaselineHazard Hazard(int stratum, int pathIndex, UniLassoPathPoint point)
    {
        StratumHazard own = Baselines[stratum];
        if (pathIndex == FittedIndex)
            return new BaselineHazard(own.EventTimes, own.FittedHazards, own.LastObservedTime);
        double[] hazards = point.CumulativeHazards.AsSpan(_firstKnots[stratum], own.Knots.Length).ToArray();
        return new BaselineHazard(own.Knots, hazards, own.LastObservedTime);
    }

    private static int[] FirstKnots(StratumHazard[] baselines)
    {
        int[] first = new int[baselines.Length];
        for (int stratum = 1; stratum < first.Length; stratum++)
            first[stratum] = first[stratum - 1] + baselines[stratum - 1].Knots.Length;
        return first;
    }
}
