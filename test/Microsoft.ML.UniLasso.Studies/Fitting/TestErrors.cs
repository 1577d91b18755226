namespace Microsoft.ML.UniLasso.Studies;

/// <summary>How well scores do on held-out rows.</summary>
internal static class TestErrors
{
    public static double MeanSquared(Sample test, double[] scores) =>
        scores.Zip(test.Y, (score, y) => (score - y) * (score - y)).Average();

    public static double Misclassified(Sample test, double[] scores) =>
        scores.Zip(test.Y, (score, y) => (score > 0) == (y == 1) ? 0 : 1).Average();

    public static double LogLoss(Sample test, double[] scores) =>
        scores.Zip(test.Y, (score, y) => Math.Log(1 + Math.Exp(y == 1 ? -score : score))).Average();

    /// <summary>One minus Harrell's concordance.</summary>
    public static double Discordance(Sample test, double[] scores)
    {
        var ml = new MLContext();
        IEnumerable<ScoredRow> rows =
            scores.Select((score, i) => new ScoredRow(test.Y[i], test.Events![i], (float)score));
        return 1 - ml.Survival().Evaluate(ml.Data.LoadFromEnumerable(rows)).HarrellConcordance;
    }

    private sealed record ScoredRow(float Time, bool Event, float Score);
}
