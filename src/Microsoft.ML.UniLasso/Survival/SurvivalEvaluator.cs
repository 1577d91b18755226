using Microsoft.ML.UniLasso.Families;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Survival;

/// <summary>The survival metrics, with the conventions of R's survival package.</summary>
internal static class SurvivalEvaluator
{
    public static SurvivalMetrics Evaluate(SurvivalRows rows, double? truncationTime, Action<string> warn)
    {
        double lastTime = rows.AsObserved(truncationTime ?? double.PositiveInfinity);
        double harrell = Concordance.Harrell(rows.Outcomes, rows.Scores, rows.Weights);
        double uno = Concordance.Weighted(rows.Outcomes, rows.Scores, rows.Weights, (stratum, weights) =>
        {
            var observed = new ObservedShare(stratum, weights);
            return time => time > lastTime ? 0 : Math.Pow(observed.At(time), -2);
        });
        if (double.IsNaN(uno))
        {
            string limit = double.IsNaN(harrell) ? "" : " up to TruncationTime";
            warn($"The concordance is undefined: no row outlives an event{limit}. Evaluate on more rows.");
        }

        return new SurvivalMetrics
        {
            HarrellConcordance = harrell,
            UnoConcordance = uno,
            Horizons = rows.Horizons.AsReadOnly(),
            BrierScores = BrierScores(rows, warn).AsReadOnly(),
        };
    }

    private static double[] BrierScores(SurvivalRows rows, Action<string> warn)
    {
        if (rows.Horizons.Length == 0)
            return [];
        int unseen = rows.Probabilities[0].Count(double.IsNaN);
        if (unseen > 0)
        {
            warn(Invariant($"The Brier scores are undefined: {unseen} row(s) have no survival probability, ")
                + "as happens in a stratum that the model was not fitted on. Filter those rows out.");
            return Array.ConvertAll(rows.Horizons, _ => double.NaN);
        }

        // Strata may be censored in different ways, but are often too small for a curve of their own.
        var observed = new ObservedShare(rows.Outcomes, rows.Weights);
        double[] scores = [.. rows.Horizons.Zip(rows.Probabilities, (horizon, survival) =>
            Brier(rows, observed, rows.AsObserved(horizon), survival))];
        foreach (double horizon in rows.Horizons.Where((_, slot) => double.IsNaN(scores[slot])))
        {
            warn(Invariant($"The Brier score at {horizon} is undefined: no row was followed that long. ")
                + "Use an earlier horizon.");
        }

        return scores;
    }

    /// <summary>
    /// Each row whose state at the horizon is known also stands for those like it that were not observed.
    /// </summary>
    private static double Brier(SurvivalRows rows, ObservedShare observed, double horizon, double[] survival)
    {
        (double[] times, bool[] events) = rows.Outcomes;
        double followed = observed.At(horizon), error = 0;
        if (followed == 0)
            return double.NaN;

        for (int row = 0; row < survival.Length; row++)
        {
            if (events[row] && times[row] <= horizon)
                error += rows.Weights[row] * survival[row] * survival[row] / observed.At(times[row]);
            else if (times[row] >= horizon && !(rows.Outcomes.Entries?[row] >= horizon))
                error += rows.Weights[row] * (1 - survival[row]) * (1 - survival[row]) / followed;
        }

        return error / rows.Weights.Sum();
    }
}
