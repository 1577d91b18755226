namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>Deviances and gradients, straight from their definitions.</summary>
internal static class ByHand
{
    /// <summary>The weighted deviance of the rows. Cox's is Breslow's.</summary>
    public static double Deviance(Dataset data, double[] scores)
    {
        int[] rows = [.. Enumerable.Range(0, data.RowCount)];
        if (data.Family != UniLassoFamily.Cox)
            return rows.Sum(i => Weight(data, i) * RowDeviance(data.Family, data.Y[i], scores[i]));

        return 2 * rows.Where(i => data.Events![i]).Sum(i =>
        {
            double atRisk = rows.Where(k => data.Y[k] >= data.Y[i]).Sum(k => Weight(data, k) * Math.Exp(scores[k]));
            double tied = rows.Where(k => data.Events![k] && data.Y[k] == data.Y[i]).Sum(k => Weight(data, k));
            return Weight(data, i) * (Math.Log(atRisk / tied) - scores[i]);
        });
    }

    /// <summary>How fast the mean log-likelihood rises as the scores move along a direction.</summary>
    public static double Gradient(Dataset data, double[] scores, double[] direction)
    {
        const double Step = 1e-5;
        return (At(-Step) - At(Step)) / (4 * Step * Enumerable.Range(0, data.RowCount).Sum(i => Weight(data, i)));

        double At(double step) => Deviance(data, [.. scores.Zip(direction, (score, d) => score + step * d)]);
    }

    /// <summary>The cross-validated deviance, given each fold's scores of all rows.</summary>
    public static double CrossValidationError(Dataset data, Func<int, double[]> scoresOfFold) =>
        data.Folds!.Distinct().Sum(fold =>
    {
        double[] scores = scoresOfFold(fold);
        return Deviance(
            data, scores) - Deviance(Without(data, fold), [.. scores.Where((_, i) => data.Folds![i] != fold)]);
    }) / Enumerable.Range(0, data.RowCount).Where(i => data.Events?[i] ?? true).Sum(i => Weight(data, i));

    public static Dataset Without(Dataset data, int fold) =>
        data.Take(Enumerable.Range(0, data.RowCount).Where(i => data.Folds![i] != fold)) with { Folds = null };

    private static double Weight(Dataset data, int row) => data.Weights?[row] ?? 1;

    private static double RowDeviance(UniLassoFamily family, double y, double score) => family switch
    {
        UniLassoFamily.Gaussian => (y - score) * (y - score),
        UniLassoFamily.Binomial =>
            -2 * Math.Log(Math.Clamp(1 / (1 + Math.Exp(y == 1 ? -score : score)), 1e-5, 1 - 1e-5)),
        _ => 2 * ((y > 0 ? y * (Math.Log(y) - score) : 0) - y + Math.Exp(score)),
    };
}
