namespace Microsoft.ML.UniLasso.Studies;

/// <summary>How well a model does on held-out rows.</summary>
internal static class TestErrors
{
    public static double MeanSquared(Sample test, UniLassoPathPoint model) => test.Scores(model).Zip(test.Y, (score, y) => (score - y) * (score - y)).Average();

    public static double Misclassified(Sample test, UniLassoPathPoint model) =>
        test.Scores(model).Zip(test.Y, (score, y) => (score > 0) == (y == 1) ? 0 : 1).Average();

    public static double Concordance(Sample test, UniLassoPathPoint model)
    {
        var ml = new MLContext();
        IDataView scored = ml.Data.LoadFromEnumerable(test.Scores(model).Select((score, i) => new ScoredRow(test.Y[i], test.Events![i], (float)score)));
        return ml.Survival().Evaluate(scored).HarrellConcordance;
    }

    private sealed record ScoredRow(float Time, bool Event, float Score);
}
