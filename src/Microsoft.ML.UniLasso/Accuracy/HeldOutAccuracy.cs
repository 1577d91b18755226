namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>The way in: from scored rows, of which at least one has weight, to their accuracy.</summary>
internal static class HeldOutAccuracy
{
    private const int MostBins = 25;

    public static UniLassoAccuracy Measure(ScoredRows rows) => rows.Family switch
    {
        UniLassoFamily.Binomial => BinaryAccuracy.Measure(rows),
        UniLassoFamily.Cox => SurvivalAccuracy.Measure(rows),
        _ => MeasureRegression(rows),
    };

    /// <summary>The accuracy of a multiclass model, with each class's own.</summary>
    /// <param name="classes">
    /// Each class against the rest, over the same rows. They are read once, one at a time.
    /// </param>
    /// <param name="classNames">Their names.</param>
    public static UniLassoAccuracy MeasureClasses(IEnumerable<ScoredRows> classes, IReadOnlyList<string> classNames) =>
        MulticlassAccuracy.Measure(classes, classNames);

    private static UniLassoAccuracy MeasureRegression(ScoredRows rows)
    {
        bool isPoisson = rows.Family == UniLassoFamily.Poisson;
        double[] Predict(double[] scores) => isPoisson ? Array.ConvertAll(scores, Math.Exp) : scores;
        double[] Values(double[] scores)
        {
            double[] errors = Metrics.Regression(rows.Labels, Predict(scores), rows.RowWeights);
            return isPoisson
                ? [rows.Mean(row => Metrics.PoissonDeviance(rows.Labels[row], scores[row])), .. errors]
                : errors;
        }

        ComparisonMetric[] metrics =
            isPoisson ? [ComparisonMetric.PoissonDeviance, .. Metrics.OfRegression] : Metrics.OfRegression;
        return new UniLassoAccuracy(rows.Family, rows.Figures(metrics, Values(rows.Scores), Values))
        {
            NumberOfFolds = rows.FoldCount,
            RowCount = rows.Count(),
            SkippedRowCount = rows.SkippedRowCount,
            Calibration = CalibrationBins.Of(rows, Predict(rows.RankingScores), MostBins).AsReadOnly(),
        };
    }
}
