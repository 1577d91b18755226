using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>What a report must say, worked out without the library.</summary>
internal static class RightAnswer
{
    /// <summary>Stage 1 is the method's, and every point of the path meets the conditions for a minimum of its objective.</summary>
    public static void AssertOptimal(Dataset data, UniLassoReport report)
    {
        int[] used = [.. Enumerable.Range(0, data.FeatureCount).Except(report.LeftOutFeatures)];
        if (report.Unpolished is { } start)
        {
            AssertOptimal(data, start);
            AssertLasso(data, used, report.Path.Where(point => point.IsPolish), Dense(data, start.Path[start.SelectedIndex]));
        }
        else if (report.Method == UniLassoMethod.Lasso)
        {
            AssertLasso(data, used, report.Path, new double[data.FeatureCount]);
        }
        else
        {
            AssertUniLasso(data, used, report);
        }
    }

    /// <summary>No feature, and the intercept that gives the label's mean.</summary>
    public static void AssertInterceptOnly(Dataset data, UniLassoReport report)
    {
        double mean = data.Y.Zip(data.Shares, (y, share) => y * share).Sum();
        Assert.Empty(report.Coefficients);
        Assert.Equal(data.Family switch
        {
            UniLassoFamily.Gaussian => mean,
            UniLassoFamily.Binomial => Math.Log(mean / (1 - mean)),
            UniLassoFamily.Poisson => Math.Log(mean),
            _ => 0,
        }, report.Intercept, 1e-6);
    }

    /// <summary>The chosen models give the same scores, each on its own form of the rows.</summary>
    public static void AssertSameModel(Dataset expectedData, UniLassoReport expected, Dataset actualData, UniLassoReport actual, double share = 1e-3)
    {
        double[] scores = expectedData.Scores(expected);
        Assert.NotEmpty(expected.Coefficients);
        Close.All(scores, actualData.Scores(actual), share * Close.Deviation(scores), what: "score");
    }

    public static void AssertWarns(UniLassoReport report, string pattern) => Assert.Matches(pattern, string.Join('\n', report.Warnings));

    private static void AssertLasso(Dataset data, int[] used, IEnumerable<UniLassoPathPoint> path, double[] offset)
    {
        double[][] columns = [.. used.Select(data.Column)];
        double[] deviations = [.. columns.Select(column => Moments(data, column).Deviation)];
        foreach (UniLassoPathPoint point in path)
        {
            double[] coefficients = Dense(data, point);
            AssertStationary(data, data.Scores(point), columns, (k, pull) =>
            {
                double added = coefficients[used[k]] - offset[used[k]], bound = point.Lambda * deviations[k];
                return added == 0 ? Math.Abs(pull) - bound : Math.Abs(pull - (Math.Sign(added) * bound));
            });
        }
    }

    private static void AssertUniLasso(Dataset data, int[] used, UniLassoReport report)
    {
        // By default the one-feature fits converge.
        int steps = data.Family == UniLassoFamily.Cox ? 8 : 15;
        var lines = used.Select(data.Column).Select(x => data.Plain().Univariate(x, steps, Prior(data, x))).ToArray();
        Close.All(lines.Select(line => line.Slope), used.Select(feature => report.UnivariateSlopes[feature]), relative: 1e-3, what: "slope");
        foreach (UniLassoPathPoint point in report.Path)
        {
            double[] coefficients = Dense(data, point), thetas = [.. used.Select((feature, k) => coefficients[feature] / lines[k].Slope)];
            double[] eta = [.. data.Y.Select((_, row) => point.Intercept + thetas.Select((theta, k) => theta * (lines[k].Fits[row] - lines[k].Intercept)).Sum())];
            AssertStationary(data, eta, [.. lines.Select(line => line.Fits)], (k, pull) => thetas[k] == 0 ? pull - point.Lambda : Math.Abs(pull - point.Lambda));
        }
    }

    /// <summary>The weak prior's ridge, for a feature that separates the classes or events; otherwise 0.</summary>
    private static double Prior(Dataset data, double[] x)
    {
        double[] Of(float label) => [.. x.Where((_, row) => data.Y[row] == label)];
        int[] rows = [.. Enumerable.Range(0, x.Length)];
        bool RanksEventsFirst(int sign) => rows.Where(row => data.Events![row])
            .All(failed => rows.All(row => data.Y[row] < data.Y[failed] || sign * x[row] <= sign * x[failed]));
        bool separates = data.Family == UniLassoFamily.Cox
            ? RanksEventsFirst(1) || RanksEventsFirst(-1)
            : data.Family == UniLassoFamily.Binomial && !(Of(0).Min() < Of(1).Max() && Of(1).Min() < Of(0).Max());
        if (!separates)
            return 0;
        (double mean, double deviation) = Moments(data, x);
        double kurtosis = x.Zip(data.Shares, (value, share) => share * Math.Pow((value - mean) / deviation, 4)).Sum();
        return Math.Max(4, kurtosis) * deviation * deviation / data.RowCount;
    }

    /// <summary>The residuals sum to 0, and no column's pull misses its bound by more than a small share of the most it could be.</summary>
    private static void AssertStationary(Dataset data, double[] eta, double[][] columns, Func<int, double, double> violation)
    {
        double allowed = 2e-3 * (data.Family == UniLassoFamily.Cox ? 1 : Moments(data, [.. data.Y.Select(y => (double)y)]).Deviation);
        double[] residuals = data.Plain().Evaluate(eta).Residuals;
        Assert.Equal(0, residuals.Sum(), allowed);
        for (int k = 0; k < columns.Length; k++)
        {
            (double mean, double deviation) = Moments(data, columns[k]);
            double missed = violation(k, columns[k].Zip(residuals, (x, residual) => (x - mean) * residual).Sum()) / deviation;
            if (!(missed <= allowed))
                Assert.Fail(Invariant($"Column {k} misses its bound by {missed:G3}, where {allowed:G3} is allowed."));
        }
    }

    private static (double Mean, double Deviation) Moments(Dataset data, double[] values)
    {
        double[] shares = data.Shares;
        double mean = values.Zip(shares, (value, share) => value * share).Sum();
        return (mean, Math.Sqrt(values.Zip(shares, (value, share) => (value - mean) * (value - mean) * share).Sum()));
    }

    private static double[] Dense(Dataset data, UniLassoPathPoint point)
    {
        double[] values = new double[data.FeatureCount];
        foreach (UniLassoCoefficient coefficient in point.Coefficients)
            values[coefficient.Index] = coefficient.Value;
        return values;
    }
}
