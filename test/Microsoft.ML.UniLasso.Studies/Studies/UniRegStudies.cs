using MathNet.Numerics.LinearAlgebra;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>uniReg as a stand-in for least squares, and the coverage of its intervals.</summary>
internal static class UniRegStudies
{
    private static readonly (string Name, Func<Random, Scenario> Draw)[] Settings =
    [
        ("homecourt, 100 × 30", Scenarios.Homecourt),
        ("SNR 1, 300 × 30", random => Scenarios.SignalToNoise(1, 30, random)),
        ("SNR 1, 300 × 100", random => Scenarios.SignalToNoise(1, 100, random)),
        ("counter-example, 100 × 20", Scenarios.CounterExample),
    ];

    private static readonly (string Name, Func<Random, Scenario> Draw) Wide =
        ("SNR 1, 300 × 1,000", Scenarios.MediumRatio);

    public static void AgainstLeastSquares() => Results.Join(Settings.Append(Wide).Select(s => Results.Of(50, random =>
    {
        (Population population, Sample training) = s.Draw(random);
        UniLassoPathPoint uniReg = FitUniReg(training, withIntervals: false).Chosen();
        (double intercept, double[] coefficients) = LeastSquares(training);
        return
        [
            new(s.Name, "least squares", population.Error(intercept, coefficients)),
            new(s.Name, "uniReg", population.Error(uniReg)),
            new(s.Name, "uniReg's features", uniReg.Coefficients.Count),
        ];
    }))).Print("Test error");

    public static void Coverage() => Results.Join(Settings.Select(setting => Results.Of(30, random =>
    {
        (Population population, Sample training) = setting.Draw(random);
        var intervals = FitUniReg(training, withIntervals: true)
            .Intervals.ToDictionary(interval => interval.Index, interval => (interval.Lower, interval.Upper));
        return population.Effects.Select((effect, j) => (Effect: effect, Interval: intervals.GetValueOrDefault(j)))
            .GroupBy(each => each.Effect == 0 ? "zero coefficients" : "other coefficients",
                each => each.Interval.Lower <= each.Effect && each.Effect <= each.Interval.Upper ? 1 : 0)
            .Select(group => new Measurement(setting.Name, group.Key, group.Average()));
    }))).Print("Share of the true coefficients inside their 95% intervals");

    private static UniLassoReport FitUniReg(Sample training, bool withIntervals) => training.Fit(
        UniLassoMethod.UniReg,
        options => (options.BootstrapIntervals, options.CrossValidation) = (withIntervals, CrossValidationScheme.None));

    /// <summary>With more features than rows, the solution of least norm.</summary>
    private static (double Intercept, double[] Coefficients) LeastSquares(Sample sample)
    {
        Matrix<double> x = Matrix<double>.Build.Dense(sample.X.Length, sample.X[0].Length, (i, j) => sample.X[i][j]);
        Vector<double> means = x.ColumnSums() / x.RowCount;
        double level = sample.Y.Average();
        x.MapIndexedInplace((_, j, value) => value - means[j]);
        Vector<double> y = Vector<double>.Build.Dense(x.RowCount, i => sample.Y[i] - level);

        // Centring makes the rows' Gram matrix singular along the constant vector, where adding 1 mends it and changes
        // no solution.
        Vector<double> coefficients = x.RowCount > x.ColumnCount
            ? x.QR().Solve(y)
            : x.TransposeThisAndMultiply((x.TransposeAndMultiply(x) + 1).Cholesky().Solve(y));
        return (level - coefficients * means, [.. coefficients]);
    }
}
