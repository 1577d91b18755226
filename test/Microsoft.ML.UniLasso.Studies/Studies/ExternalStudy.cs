namespace Microsoft.ML.UniLasso.Studies;

/// <summary>What one-feature slopes from further rows are worth, against having those rows themselves.</summary>
internal static class ExternalStudy
{
    public static void Run() => Results.Of(30, Draw).Against(Fits.LassoRow, Measures.Error).Print("300 × 1,000");

    private static IEnumerable<Measurement> Draw(Random random)
    {
        (Population population, Sample training) = Scenarios.External(random);
        List<(string Method, UniLassoPathPoint Model)> fits = [.. training.LassoAndUniLasso()];
        Sample further = population.Draw(600, random);
        var ml = new MLContext();
        foreach (int rows in (int[])[50, 100, 300, 600])
        {
            IDataView theirs = further.Take([.. Enumerable.Range(0, rows)]).ToDataView(ml);
            ExternalScores scores = ml.Regression.Trainers.UniLasso().ComputeExternalScores(theirs);
            fits.Add(($"scores from {rows} rows", training.Fit(configure: o => o.ExternalScores = scores).Chosen()));
        }

        Sample pooled = training with { X = [.. training.X, .. further.X], Y = [.. training.Y, .. further.Y] };
        fits.Add(("uniLasso on all 900 rows", pooled.Fit().Chosen()));
        return fits.SelectMany(fit => Measures.Of(fit.Method, population, fit.Model));
    }
}
