namespace Microsoft.ML.UniLasso.Tests;

/// <summary>The optimality conditions, checked on an F that the plain formulas give.</summary>
public class OptimalityTests
{
    public static TheoryData<UniLassoFamily, int, int, bool> Problems
    {
        get
        {
            var problems = new TheoryData<UniLassoFamily, int, int, bool>();
            foreach (UniLassoFamily family in Enum.GetValues<UniLassoFamily>())
            {
                problems.Add(family, 9000, 12, false);
                problems.Add(family, 150, 40, true);
                problems.Add(family, 70, 900, false);
            }

            return problems;
        }
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void ConditionsHoldAndSignsAgreeAtEveryLambda(UniLassoFamily family, int rows, int features, bool weighted)
    {
        for (int seed = 0; seed < 3; seed++)
        {
            Dataset data = Draw.Data(family, rows, features, seed);
            data = weighted ? data.WithWeights() : data;
            UniLassoReport report = data.Fit(options => (options.UnivariateIterations, options.CrossValidation) = (2, CrossValidationScheme.None));
            Assert.True(report.Path.Count > 20 && report.Coefficients.Count > 2);
            AssertOptimal(data, report, nonNegative: true);
            Assert.All(report.Path.SelectMany(point => point.Coefficients),
                coefficient => Assert.True(coefficient.Value * coefficient.UnivariateSlope > 0));
        }
    }

    [Theory]
    [MemberData(nameof(Draw.Families), MemberType = typeof(Draw))]
    public void ConditionsHoldWithoutTheSignConstraint(UniLassoFamily family)
    {
        Dataset data = Draw.Data(family, 200, 30, seed: 4);
        UniLassoReport report = data.Fit(
            options => (options.UnivariateIterations, options.SignConstraint, options.LambdaMinRatio) = (2, false, 0.003));
        AssertOptimal(data, report, nonNegative: false);
        Assert.Contains(report.Path[^1].Coefficients, coefficient => coefficient.IsSignFlipped);
    }

    [Theory]
    [MemberData(nameof(Draw.Families), MemberType = typeof(Draw))]
    public void ConditionsHoldOnAGridWithWideGapsAndRepeats(UniLassoFamily family)
    {
        Dataset data = Draw.Data(family, 120, 300, seed: 5);
        double top = data.Fit(options => (options.UnivariateIterations, options.NumberOfLambdas) = (2, 1)).Lambda;
        double[] grid = [0.02 * top, 3 * top, 0.5 * top, 0.5 * top];
        UniLassoReport report = data.Fit(options => (options.UnivariateIterations, options.Lambdas) = (2, grid));
        Assert.Equal(grid.OrderDescending(), report.Path.Select(point => point.Lambda));
        AssertOptimal(data, report, nonNegative: true);
    }

    [Fact]
    public void TheDefaultGridIsLogSpacedAndEndsOnlyByItsRules()
    {
        UniLassoReport wide = Draw.Data(UniLassoFamily.Gaussian, 100, 101, seed: 1).Fit();
        UniLassoReport tall = Draw.Data(UniLassoFamily.Gaussian, 2000, 8, seed: 1).Fit();
        Close.All(wide.Path.Select((_, k) => wide.Path[0].Lambda * Math.Pow(0.01, k / 99.0)), wide.Path.Select(point => point.Lambda),
            relative: 1e-12);
        Close.All(tall.Path.Select((_, k) => tall.Path[0].Lambda * Math.Pow(0.0001, k / 99.0)), tall.Path.Select(point => point.Lambda),
            relative: 1e-12);

        double[] gains = [.. tall.Path.Zip(tall.Path.Skip(1), (before, after) => after.DevianceExplained - before.DevianceExplained)];
        Assert.InRange(tall.Path.Count, 6, 99);
        Assert.InRange(gains[^1], 0, 1e-5);
        Assert.All(gains[..^1], gain => Assert.True(gain >= 1e-5));
    }

    [Fact]
    public void AFineGridDoesNotEndBeforeItHasFittedAnything()
    {
        Dataset data = Draw.Data(UniLassoFamily.Gaussian, 200, 8, seed: 1);
        UniLassoReport report = data.Fit(
            options => (options.NumberOfLambdas, options.LambdaMinRatio, options.CrossValidation) = (3000, 0.99, CrossValidationScheme.None));
        Assert.Equal(3000, report.Path.Count);
    }

    [Fact]
    public void ALambdaThatDoesNotConvergeIsNamed()
    {
        UniLassoReport report = Draw.Data(UniLassoFamily.Binomial, 100, 50, seed: 1)
            .Fit(options => (options.MaximumNumberOfIterations, options.NumberOfLambdas) = (1, 10));
        Assert.Contains(report.Warnings, warning => warning.Contains("did not converge", StringComparison.Ordinal));
    }

    private static void AssertOptimal(Dataset data, UniLassoReport report, bool nonNegative)
    {
        Plain plain = data.Plain();
        var fits = Enumerable.Range(0, data.FeatureCount).Select(j => plain.Univariate(data.Column(j), steps: 2)).ToArray();

        // Where plain steps end on the wrong side of 0, the library takes shortened ones, which StageOneTests covers.
        bool[] isPlain = [.. fits.Select((fit, j) => Math.Abs(fit.Slope - report.UnivariateSlopes[j]) <= 1e-8 * Math.Abs(fit.Slope))];
        Assert.True(isPlain.Count(same => same) > 0.8 * isPlain.Length);
        double[][] stored = StoredColumns.Of(data, Route.Dense, options => options.UnivariateIterations = 2);
        double[][] columns = [.. fits.Select((fit, j) => isPlain[j] ? fit.Fits : stored[j])];
        double top = report.Path.Max(point => point.Lambda);
        foreach (UniLassoPathPoint point in report.Path)
        {
            Dictionary<int, double> theta = point.Coefficients.ToDictionary(c => c.Index, c => c.Value / c.UnivariateSlope);
            double intercept = point.Intercept - theta.Sum(entry => entry.Value * report.UnivariateIntercepts[entry.Key]);
            double[] residuals = plain.Evaluate([.. Enumerable.Range(0, data.RowCount)
                .Select(i => intercept + theta.Sum(entry => entry.Value * columns[entry.Key][i]))]).Residuals;
            double sum = residuals.Sum(), allowed = 1e-3 * point.Lambda + 3e-6 * top;
            Assert.InRange(sum, -1e-5, 1e-5);
            for (int j = 0; j < columns.Length; j++)
            {
                double gradient = -sum * columns[j].Average();
                for (int i = 0; i < residuals.Length; i++)
                    gradient += columns[j][i] * residuals[i];
                if (theta.TryGetValue(j, out double value))
                    Assert.Equal(Math.Sign(value) * point.Lambda, gradient, allowed);
                else
                    Assert.True((nonNegative ? gradient : Math.Abs(gradient)) <= point.Lambda + allowed,
                        $"Feature {j} has gradient {gradient} at λ = {point.Lambda}.");
            }
        }
    }
}
