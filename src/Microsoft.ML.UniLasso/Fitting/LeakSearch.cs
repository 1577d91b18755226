using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Looks for features that predict too well to be true, because they hold the label in another form.</summary>
internal sealed class LeakSearch(
    LabelProblem problem, LinearModel model, UniLassoPathPoint chosen, UniLassoAccuracy? accuracy,
    bool hasPoissonNoise)
{
    // A leak is the work of a few features, and on fewer rows a perfect fit may be luck.
    private const int MostFeatures = 10, LeastRows = 30;

    private readonly FeatureSummary _summary = problem.Settings.FullData!;

    /// <param name="unbounded">The model's features whose likelihood has no maximum.</param>
    public int[] Find(int[] unbounded)
    {
        if (problem.Response.RowCount < LeastRows)
            return [];
        int[] named = problem.IsSurvival ? EventMarkers() : [];
        if (named.Length == 0 && IsNearlyPerfect(hasUnbounded: unbounded.Length > 0))
            named = MainFeatures();
        return named.Length <= MostFeatures ? named : [];
    }

    private bool IsNearlyPerfect(bool hasUnbounded)
    {
        double Explained(ComparisonMetric error) =>
            accuracy is null ? chosen.DevianceExplained : 1 - accuracy[error].Model / accuracy[error].Featureless;

        return problem.Context.Request.Family switch
        {
            UniLassoFamily.Gaussian => Explained(ComparisonMetric.MeanSquaredError) >= 0.998,
            UniLassoFamily.Poisson => !hasPoissonNoise && Explained(ComparisonMetric.PoissonDeviance) >= 0.998,
            UniLassoFamily.Binomial => Explained(ComparisonMetric.LogLoss) >= (hasUnbounded ? 0.95 : 0.99),
            _ => accuracy?[ComparisonMetric.HarrellConcordance].Model >= 0.98,
        };
    }

    /// <summary>Those with at least a twentieth of the largest effect, from the largest down.</summary>
    private int[] MainFeatures()
    {
        double Effect(int feature) => Math.Abs(model.At(feature)) * _summary.Deviations[feature];
        int[] features = [.. model.Indices.Where(feature => feature != problem.Settings.Roles.Offset)];
        double largest = features.Select(Effect).DefaultIfEmpty().Max();
        return [.. features.Where(feature => Effect(feature) >= largest / 20).OrderByDescending(Effect)];
    }

    /// <summary>
    /// Features that are non-zero only in rows with an event, or only in censored rows, and together in nearly all of
    /// those. Such a feature, a cause of death for one, says who had the event but not when, so the concordance does
    /// not show it.
    /// </summary>
    private int[] EventMarkers()
    {
        const double Chance = 1e-4, NearlyAll = 0.9;
        bool[] events = problem.Data.Events;
        int[] rows = [.. Enumerable.Range(0, events.Length)];
        double[] values = new double[problem.Features.PaddedRows];
        bool[] isMarked = new bool[events.Length];
        var markers = new List<(int Feature, bool Side)>();
        int eventCount = events.AsSpan().Count(true);
        int SizeOf(bool side) => side ? eventCount : events.Length - eventCount;
        foreach (int feature in model.Indices)
        {
            problem.Features.CopyColumn(feature, values);
            int first = Array.FindIndex(values, value => value != 0);
            if (first < 0 || Array.Exists(rows, row => values[row] != 0 && events[row] != events[first]))
                continue;
            int[] marked = Array.FindAll(rows, row => values[row] != 0);
            if (Math.Pow((double)SizeOf(events[first]) / events.Length, marked.Length) > Chance)
                continue;
            markers.Add((feature, events[first]));
            Array.ForEach(marked, row => isMarked[row] = true);
        }

        bool IsCovered(bool side) =>
            rows.Count(row => isMarked[row] && events[row] == side) >= NearlyAll * SizeOf(side);
        return [.. markers.Where(marker => IsCovered(marker.Side)).Select(marker => marker.Feature)];
    }
}
