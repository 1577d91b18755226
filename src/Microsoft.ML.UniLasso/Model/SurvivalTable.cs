namespace Microsoft.ML.UniLasso.Model;

/// <summary>What a survival report needs to give curves at any point of its path.</summary>
/// <param name="Horizons">The times of the <c>SurvivalProbability</c> column, in the user's order; empty if there is none.</param>
/// <param name="LastObservedTime">The largest training time, censored or not.</param>
/// <param name="Times">
/// The ascending event times at which every path point has its cumulative hazard. With many event times these are a
/// subset, which includes the last of them and the last one at or before each horizon.
/// </param>
/// <param name="FittedIndex">The path point that the fit chose.</param>
/// <param name="EventTimes">All distinct event times, ascending.</param>
/// <param name="FittedHazards">The cumulative hazard of the point that the fit chose, at all of them.</param>
internal sealed record SurvivalTable(
    double[] Horizons, double LastObservedTime, double[] Times, int FittedIndex, double[] EventTimes, double[] FittedHazards);
