using MathNet.Numerics.Statistics;

namespace Microsoft.ML.UniLasso.Tests.Methods;

public class BootstrapTests : MethodTests
{
    /// <summary>
    /// The test draws the library's resamples, but fits each through the trainer and takes the quantiles itself.
    /// </summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void IntervalsAreQuantilesOfRefitsOnResampledRows(UniLassoFamily family)
    {
        const int Draws = 25, Seed = 7;
        Dataset data = Glmnet.Rows(family);
        var seeder = new Random(Seed);
        UniLassoReport[] refits = [.. Enumerable.Range(0, Draws).Select(_ =>
        {
            var random = new Random(seeder.Next());
            var counts = data.Y.Select(_ => random.Next(data.RowCount)).CountBy(row => row).ToDictionary();
            return (data with { Weights =
                [.. data.Weights!.Select((weight, row) => weight * counts.GetValueOrDefault(row))] })
                .Fit(WithoutFolds, UniLassoMethod.UniReg);
        })];

        UniLassoReport report = Fit(data, Draws, options =>
            (options.Seed, options.ConfidenceLevel, options.ConvergenceTolerance) = (Seed, 0.8, 1e-12));
        Assert.Equal(0.8, report.ConfidenceLevel);
        Assert.Equal(refits.SelectMany(refit => refit.Coefficients).Select(c => c.Index).Distinct().Order(),
            report.Intervals.Select(interval => interval.Index));
        Assert.All(report.Intervals, interval =>
        {
            double[] values =
                [.. refits.Select(refit => refit.Coefficients.Where(c => c.Index == interval.Index).Sum(c => c.Value))];
            Close.All([values.QuantileCustom(0.1, QuantileDefinition.R7),
                values.QuantileCustom(0.9, QuantileDefinition.R7), values.Average(value => value != 0 ? 1 : 0)],
                [interval.Lower, interval.Upper, interval.SelectionFrequency], 1e-4);
        });
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void IntervalsDependOnTheSeedButNotOnTheThreads(UniLassoFamily family)
    {
        Assert.Equal(Ends(seed: 1, threads: 1), Ends(seed: 1, threads: 3));
        Assert.NotEqual(Ends(seed: 1, threads: 1), Ends(seed: 2, threads: 1));

        (double, double)[] Ends(int seed, int threads) =>
            [.. Fit(Glmnet.Rows(family), 8, options => (options.Seed, options.NumberOfThreads) = (seed, threads))
                .Intervals.Select(interval => (interval.Lower, interval.Upper))];
    }

    [Fact]
    public void ProgressCountsEveryResample()
    {
        var seen = new List<UniLassoProgress>();
        Fit(Glmnet.Rows(UniLassoFamily.Gaussian), 30, options =>
            (options.Progress, options.NumberOfThreads) = (new Listener(seen.Add), 3));
        Assert.Equal(Enumerable.Range(0, 31).Select(done => new UniLassoProgress(UniLassoStage.Bootstrap, done, 30)),
            seen.SkipWhile(progress => progress.Stage != UniLassoStage.Bootstrap));
    }

    [Fact]
    public void CancellingStopsTheResampling()
    {
        using var source = new CancellationTokenSource();
        long done = 0;
        var listener = new Listener(progress =>
        {
            if (progress.Stage == UniLassoStage.Bootstrap && (done = progress.Completed) == 5)
                source.Cancel();
        });
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Fit(Glmnet.Rows(UniLassoFamily.Gaussian), 100,
                options => (options.Progress, options.CancellationToken, options.NumberOfThreads) =
                    (listener, source.Token, 1)));
        Assert.Equal(5, done);
    }

    /// <summary>
    /// With many rows uniReg nears least squares, whose 90% interval for independent features is ±1.645/√n.
    /// </summary>
    [Fact]
    public void IntervalsCoverAboutAsOftenAsTheySayAndAreAsWideAsTheoryHasIt()
    {
        double[] truth = [1, -0.7, 0.5];
        UniLassoInterval[] intervals = [.. Enumerable.Range(1, 40).SelectMany(seed =>
            Fit(Simulate(seed, 1000, 3, row => row.Zip(truth, (x, effect) => x * effect).Sum()), 100,
                options => options.ConfidenceLevel = 0.9).Intervals)];
        Assert.Equal(120, intervals.Length);

        // Three standard errors of a share of 120.
        Assert.Equal(0.9, intervals.Average(
            each => each.Lower <= truth[each.Index] && truth[each.Index] <= each.Upper ? 1 : 0), 0.082);
        Close.All([2 * 1.645 / Math.Sqrt(1000)], [intervals.Average(each => each.Upper - each.Lower)], relative: 0.1);
    }

    private static UniLassoReport Fit(Dataset data, int draws, Action<UniLassoOptions> configure) => data.Fit(options =>
    {
        (options.BootstrapIntervals, options.NumberOfBootstrapSamples) = (true, draws);
        configure(options);
    }, UniLassoMethod.UniReg);

    private sealed class Listener(Action<UniLassoProgress> listen) : IProgress<UniLassoProgress>
    {
        public void Report(UniLassoProgress value) => listen(value);
    }
}
