using System.Globalization;
using Microsoft.ML.UniLasso.Families;

namespace Microsoft.ML.UniLasso.Survival;

/// <summary>The survival metrics, with the conventions of R's survival package.</summary>
internal static class SurvivalEvaluator
{
    public static SurvivalMetrics Evaluate(SurvivalRows rows, double? truncationTime, Action<string> warn)
    {
        var censoring = new CensoringCurve(rows.Times, rows.Events, rows.Weights);
        double reach = rows.AsObserved(truncationTime ?? double.PositiveInfinity);
        double harrell = Concordance.Harrell(rows.Times, rows.Events, rows.Scores, rows.Weights);
        double uno = Concordance.Weighted(rows.Times, rows.Events, rows.Scores, rows.Weights, time => time > reach ? 0 : Math.Pow(censoring.Before(time), -2));
        if (double.IsNaN(uno))
            warn($"The concordance is undefined: no row outlives an event{(double.IsNaN(harrell) ? "" : " up to TruncationTime")}. Evaluate on more rows.");

        double[] brier = [.. rows.Horizons.Select((horizon, slot) => Brier(rows, censoring, rows.AsObserved(horizon), rows.Probabilities[slot]))];
        foreach (double horizon in rows.Horizons.Where((_, slot) => double.IsNaN(brier[slot])))
            warn(string.Create(CultureInfo.InvariantCulture, $"The Brier score at {horizon} is undefined: no row was followed that long. Use an earlier horizon."));

        return new SurvivalMetrics { HarrellConcordance = harrell, UnoConcordance = uno, Horizons = rows.Horizons.AsReadOnly(), BrierScores = brier.AsReadOnly() };
    }

    /// <summary>Each row whose state at the horizon is known also stands for those that were censored before theirs was.</summary>
    private static double Brier(SurvivalRows rows, CensoringCurve censoring, double horizon, double[] survival)
    {
        double followed = censoring.Before(horizon);
        if (followed == 0)
            return double.NaN;

        double error = 0;
        for (int row = 0; row < survival.Length; row++)
        {
            if (rows.Events[row] && rows.Times[row] <= horizon)
                error += rows.Weights[row] * survival[row] * survival[row] / censoring.Before(rows.Times[row]);
            else if (rows.Times[row] >= horizon)
                error += rows.Weights[row] * (1 - survival[row]) * (1 - survival[row]) / followed;
        }

        return error / rows.Weights.Sum();
    }
}
