namespace Microsoft.ML.UniLasso.Studies;

/// <summary>The methods that the studies compare. All use the default options, and on one sample the same folds.</summary>
internal static class Fits
{
    public const string LassoRow = "lasso", UniLassoRow = "uniLasso", PolishRow = "polish";

    public static UniLassoReport Fit(this Sample sample, UniLassoMethod method = UniLassoMethod.UniLasso, Action<UniLassoOptions>? configure = null)
    {
        var ml = new MLContext(seed: 0);
        (var regression, var binary, var survival) = (ml.Regression.Trainers, ml.BinaryClassification.Trainers, ml.Survival().Trainers);
        return sample.Family switch
        {
            UniLassoFamily.Gaussian => Run<UniLassoRegressionTrainer.Options>(regression.UniLasso, regression.UniReg, regression.Lasso),
            UniLassoFamily.Binomial => Run<UniLassoBinaryTrainer.Options>(binary.UniLasso, binary.UniReg, binary.Lasso),
            _ => Run<UniLassoSurvivalTrainer.Options>(survival.UniLasso, survival.UniReg, survival.Lasso),
        };

        UniLassoReport Run<T>(params Func<T, IEstimator<ITransformer>>[] trainers)
            where T : UniLassoOptions, new()
        {
            // The draws already run side by side.
            var options = new T { NumberOfThreads = 1 };
            configure?.Invoke(options);
            return trainers[(int)method](options).Fit(sample.ToDataView(ml)).GetUniLassoReport();
        }
    }

    public static UniLassoPathPoint Chosen(this UniLassoReport report) => report.Path[report.SelectedIndex];

    /// <summary>uniLasso and its rivals. The matched lasso is the first point of the lasso's path with as many features as uniLasso keeps.</summary>
    public static IEnumerable<(string Method, UniLassoPathPoint Model)> Rivals(this Sample sample)
    {
        UniLassoReport lasso = sample.Fit(UniLassoMethod.Lasso), polished = sample.Fit(configure: options => options.Polish = true), uniLasso = polished.Unpolished!;
        yield return (LassoRow, lasso.Chosen());
        yield return (UniLassoRow, uniLasso.Chosen());
        yield return (PolishRow, polished.Chosen());
        yield return ("adaptive lasso", sample.Fit(configure: options => options.LeaveOneOut = options.SignConstraint = false).Chosen());
        yield return ("matched lasso", lasso.Path.FirstOrDefault(point => point.Coefficients.Count >= uniLasso.Coefficients.Count) ?? lasso.Path[^1]);
    }

    public static IEnumerable<(string Method, UniLassoPathPoint Model)> LassoAndUniLasso(this Sample sample) =>
        [(LassoRow, sample.Fit(UniLassoMethod.Lasso).Chosen()), (UniLassoRow, sample.Fit().Chosen())];
}
