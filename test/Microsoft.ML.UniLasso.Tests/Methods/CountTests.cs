namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>Weights that are counts give the fit of the rows that they stand for.</summary>
public class CountTests : MethodTests
{
    [Theory]
    [MemberData(nameof(Families))]
    public void ThePathAndItsErrorsAreThoseOfTheExpandedRows(UniLassoFamily family)
    {
        // The last feature is 1 in a single row, which stands for enough rows to keep it.
        Dataset rows = Draw.Data(family, 200, 8, seed: 1, density: 0.2).WithFeature(7, row => row == 8 ? 1 : 0);
        Dataset counted = rows with { Weights = [.. rows.Y.Select((_, row) => 1f + row % 9)] };
        Dataset expanded = rows.Take(counted.Weights!.SelectMany((count, row) => Enumerable.Repeat(row, (int)count)));
        foreach ((Route route, bool hasCovariate) in new[] { (Route.Dense, false), (Route.Sparse, false),
            (Route.Sparse, true) })
        {
            void Configure(UniLassoOptions options)
            {
                (options.NumberOfLambdas, options.LambdaMinRatio, options.ConvergenceTolerance) = (8, 0.01, 1e-11);
                options.Covariates = hasCovariate ? ["0"] : null;
                options.CrossValidation = CrossValidationScheme.BothStages;
                options.WeightsAreCounts = options.ExampleWeightColumnName is not null;
            }

            UniLassoReport report = counted.Fit(route, Configure);
            Close.Fits(rows, expanded.Fit(Route.Dense, Configure), report, 5e-4);
            Assert.Equal(expanded.RowCount, report.RowCount);
            Assert.Empty(report.LeftOutFeatures);
        }
    }

    [Theory]
    [InlineData(CrossValidationScheme.SecondStage)]
    [InlineData(CrossValidationScheme.BothStages)]
    public void AFourRowTableIsDealtAmongTenFolds(CrossValidationScheme scheme)
    {
        // 300 of 1,000 against 600 of 1,000: a log odds ratio of 1.2528.
        var table = new Dataset(UniLassoFamily.Binomial, [[0], [0], [1], [1]], [1, 0, 1, 0])
        {
            Weights = [300, 700, 600, 400],
        };
        UniLassoReport report = table.Fit(
            options => (options.WeightsAreCounts, options.CrossValidation) = (true, scheme));

        Assert.Equal(1.2528, report.UnivariateSlopes[0], 1e-3);
        Assert.Equal(1.2528, report.Coefficients.Single().Value, 0.05);
        Assert.Equal((10, 2000, 2000), (report.NumberOfFolds, report.RowCount, report.Accuracy!.RowCount));
        Assert.Equal(1.284, report.Path[report.SelectedIndex].CrossValidationError, 0.005);
        Assert.Empty(report.Warnings);
        Assert.Contains(
            "WeightsAreCounts", table.Fit().Warning(UniLassoWarningKind.WeightsLookLikeCounts)?.Advice,
                StringComparison.Ordinal);
    }

    [Fact]
    public void IntervalsAreAsWideAsTheCountsMakeThem()
    {
        var table = new Dataset(UniLassoFamily.Binomial, [[0], [0], [1], [1]], [1, 0, 1, 0])
        {
            Weights = [3000, 7000, 6000, 4000],
        };
        UniLassoInterval interval = table.Fit(
            options => (options.WeightsAreCounts, options.BootstrapIntervals) = (true, true), UniLassoMethod.UniReg)
                .Intervals[0];

        // Woolf's standard error of a log odds ratio.
        double width = 2 * 1.96 * Math.Sqrt(table.Weights!.Sum(count => 1.0 / count));
        Assert.InRange((interval.Upper - interval.Lower) / width, 0.85, 1.15);
    }

    [Fact]
    public void ACountThatIsNotWholeIsRefusedWithItsRow()
    {
        Dataset data = Simulate(
            1, 20, 2) with
        { Weights = [.. Enumerable.Range(0, 20).Select(row => row == 4 ? 1.5f : 2)] };
        var error = Assert.Throws<InvalidOperationException>(
            () => data.Fit(options => options.WeightsAreCounts = true));
        Assert.Contains("1.5 in row 4", error.Message, StringComparison.Ordinal);
    }
}
