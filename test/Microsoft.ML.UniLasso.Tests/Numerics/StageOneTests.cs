using MathNet.Numerics;

namespace Microsoft.ML.UniLasso.Tests;

public class StageOneTests
{
    [Theory]
    [InlineData(Route.Dense, false)]
    [InlineData(Route.Dense, true)]
    [InlineData(Route.Sparse, false)]
    [InlineData(Route.Sparse, true)]
    public void GaussianLeaveOneOutFitsEqualRefits(Route route, bool weighted)
    {
        Dataset data = Draw.Data(UniLassoFamily.Gaussian, 500, 4, seed: 1, density: 0.1);
        data = weighted ? data.WithWeights() : data;
        double[][] stored = StoredColumns.Of(data, route);
        double[] shares = data.Shares;
        for (int j = 0; j < data.FeatureCount; j++)
        {
            double[] x = data.Column(j);
            Close.All(Enumerable.Range(0, data.RowCount).Select(left =>
            {
                int[] rest = [.. Enumerable.Range(0, data.RowCount).Where(row => row != left)];
                double[] line = Fit.MultiDimWeighted([.. rest.Select(row => new[] { 1, x[row] })], [.. rest.Select(row => (double)data.Y[row])],
                    [.. rest.Select(row => shares[row])]);
                return line[0] + line[1] * x[left];
            }), stored[j], absolute: 2e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Draw.Families), MemberType = typeof(Draw))]
    public void BothStoresHoldTheFitsOfThePlainFormulas(UniLassoFamily family)
    {
        Dataset even = Draw.Data(family, 1200, 5, seed: 2, density: 0.05);
        Dataset skewed = even with { Weights = [.. even.Y.Select((_, row) => row % 400 == 0 ? 300f : 1 + row % 5)] };
        foreach ((Dataset data, Route route, int steps) in from d in new[] { even, skewed } from r in new[] { Route.Dense, Route.Sparse } from s in new[] { 1, 2 } select (d, r, s))
        {
            double[][] stored = StoredColumns.Of(data, route, options => options.UnivariateIterations = steps);
            Plain plain = data.Plain();
            double[] residuals = NullResiduals(data);
            int compared = 0;
            for (int j = 0; j < data.FeatureCount; j++)
            {
                (_, double slope, double[] fits) = plain.Univariate(data.Column(j), steps);
                if (slope * data.Column(j).Zip(residuals, (x, r) => x * r).Sum() <= 0)
                    continue;
                Close.All(fits, stored[j], absolute: 1e-5 * Close.Deviation(fits), relative: 1e-6, what: $"{route}, {steps} step(s): F");
                compared++;
            }

            Assert.True(compared >= 3);
        }
    }

    [Theory]
    [MemberData(nameof(Draw.Families), MemberType = typeof(Draw))]
    public void SlopesAreFiniteAndFollowTheScoreForAnyNumberOfSteps(UniLassoFamily family)
    {
        // Heavy tails and a rare class are where plain steps go astray.
        Dataset data = Draw.Data(family, 60, 200, seed: 3).WithFeatures((row, _) => [.. row.Select(x => x * x * x)]);
        data = family == UniLassoFamily.Binomial ? data with { Y = [.. data.Y.Select((y, row) => row % 4 == 0 ? y : 0)] } : data;
        double[] residuals = NullResiduals(data);
        int[] signs = [.. Enumerable.Range(0, data.FeatureCount).Select(j => Math.Sign(data.Column(j).Zip(residuals, (x, r) => x * r).Sum()))];
        foreach (int steps in (int[])[1, 2, 3, 4, 8, 100])
        {
            IReadOnlyList<double> slopes = data.Fit(options => (options.UnivariateIterations, options.NumberOfLambdas) = (steps, 1)).UnivariateSlopes;
            Assert.All(slopes, slope => Assert.True(double.IsFinite(slope)));
            Assert.Equal(signs, slopes.Select(slope => Math.Sign(slope)));
        }
    }

    [Fact]
    public void FourLogisticStepsOnSpamNeverFitWorseThanThree()
    {
        Dataset spam = new Reference("spam").Data;
        Plain plain = spam.Plain();
        Assert.All(Losses(3).Zip(Losses(4)), pair => Assert.True(pair.Second <= pair.First + 1e-12));

        double[] Losses(int steps)
        {
            UniLassoReport report = spam.Fit(options => (options.UnivariateIterations, options.NumberOfLambdas) = (steps, 1));
            return [.. report.UnivariateSlopes.Select(
                (slope, j) => plain.Evaluate([.. spam.Column(j).Select(x => report.UnivariateIntercepts[j] + slope * x)]).Loss)];
        }
    }

    private static double[] NullResiduals(Dataset data)
    {
        double[] shares = data.Shares;
        double mean = data.Y.Zip(shares, (y, w) => y * w).Sum();
        return data.Family == UniLassoFamily.Cox
            ? data.Plain().Evaluate(new double[data.RowCount]).Residuals
            : [.. data.Y.Zip(shares, (y, w) => w * (y - mean))];
    }
}
