namespace Microsoft.ML.UniLasso.Studies;

/// <summary>
/// The methods that the studies compare. All use the default options, and on one sample the same folds.
/// </summary>
internal static class Fits
{
    public const string LassoRow = "lasso", UniLassoRow = "uniLasso", PolishRow = "polish";

    public static UniLassoReport Fit(
        this Sample sample, UniLassoMethod method = UniLassoMethod.UniLasso, Action<UniLassoOptions>? configure = null)
    {
        UniLassoOptions options = sample.Family switch
        {
            UniLassoFamily.Gaussian => new UniLassoRegressionTrainer.Options(),
            UniLassoFamily.Binomial => new UniLassoBinaryTrainer.Options(),
            _ => new UniLassoSurvivalTrainer.Options(),
        };

        // The draws already run side by side, and no model is saved.
        (options.NumberOfThreads, options.EmbedReport) = (1, false);
        options.SamplingKeyColumnName = sample.GroupSize > 1 ? Sample.GroupColumn : null;
        configure?.Invoke(options);
        var ml = new MLContext(seed: 0);
        return ml.CreateUniLassoTrainer(method, options).Fit(sample.ToDataView(ml)).GetUniLassoReport();
    }

    public static UniLassoPathPoint Chosen(this UniLassoReport report) => report.Path[report.SelectedIndex];

    public static bool Warns(this UniLassoReport report, UniLassoWarningKind kind) =>
        report.WarningDetails.Any(warning => warning.Kind == kind);

    /// <summary>
    /// uniLasso and its rivals. The matched lasso is the first point of the lasso's path with as many features as
    /// uniLasso keeps.
    /// </summary>
    public static IEnumerable<(string Method, UniLassoPathPoint Model)> Rivals(this Sample sample)
    {
        UniLassoReport lasso = sample.Fit(UniLassoMethod.Lasso), uniLasso = sample.Fit();
        UniLassoReport adaptive = sample.Fit(configure: o => (o.LeaveOneOut, o.SignConstraint) = (false, false));
        int size = uniLasso.Coefficients.Count;
        yield return (LassoRow, lasso.Chosen());
        yield return (UniLassoRow, uniLasso.Chosen());
        yield return (PolishRow, sample.Fit(configure: options => options.Polish = true).Chosen());
        yield return ("adaptive lasso", adaptive.Chosen());
        yield return ("matched lasso", lasso.Path.FirstOrDefault(p => p.Coefficients.Count >= size) ?? lasso.Path[^1]);
    }

    public static IEnumerable<(string Method, UniLassoPathPoint Model)> LassoAndUniLasso(this Sample sample) =>
        [(LassoRow, sample.Fit(UniLassoMethod.Lasso).Chosen()), (UniLassoRow, sample.Fit().Chosen())];
}
