using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>What must not change a fit, and the cases whose answer is known.</summary>
public class InvarianceTests
{
    [Theory]
    [MemberData(nameof(Draw.Families), MemberType = typeof(Draw))]
    public void ShiftingRescalingAndReorderingChangeNothing(UniLassoFamily family)
    {
        Dataset data = Draw.Data(family, 120, 25, seed: 1).WithWeights();
        UniLassoReport expected = data.Fit(ShortGrid);
        Dataset changed = data.WithFeatures((row, _) => [.. row.Select((x, j) => (j % 2 == 0 ? -300 : 0.01f) * (x + j - 10)).Reverse()]);
        Close.Fits(data, expected, changed.Fit(ShortGrid), 2e-4, changed);

        int[] shuffled = [.. Enumerable.Range(0, data.RowCount)];
        new Random(1).Shuffle(shuffled);
        Close.Fits(data, expected, data.Take(shuffled).Fit(ShortGrid), 2e-4);
    }

    [Theory]
    [MemberData(nameof(Draw.Families), MemberType = typeof(Draw))]
    public void TheModelIsTheSameBitForBitOnAnyNumberOfThreads(UniLassoFamily family)
    {
        Dataset data = Draw.Data(family, 90, 400, seed: 2, density: 0.3) with { Folds = null };
        foreach (Route route in (Route[])[Route.Dense, Route.Sparse, Route.InStep])
        {
            double[] one = Numbers(1);
            Assert.Equal(one, Numbers(2));
            Assert.Equal(one, Numbers(7));

            double[] Numbers(int threads) => [.. data.Fit(route, options => (options.NumberOfThreads, options.NumberOfLambdas) = (threads, 30)).Path
                .SelectMany(point => point.Coefficients.Select(c => c.Value).Append(point.Intercept).Append(point.CrossValidationError))];
        }
    }

    [Fact]
    public void OrthonormalColumnsAreSoftThresholded()
    {
        const int Rows = 64, Features = 10;
        Matrix<double> random = Matrix<double>.Build.Random(Rows, Features + 1, new Normal(new Random(3)));
        random.SetColumn(0, Vector<double>.Build.Dense(Rows, 1));
        float[][] x = [.. random.QR().Q.EnumerateRows().Select(row => row.Skip(1).Take(Features).Select(value => (float)value).ToArray())];
        var data = new Dataset(UniLassoFamily.Gaussian, x, [.. x.Select((row, i) => 5 + 9 * row[0] - 6 * row[1] + 3 * row[2] + MathF.Sin(i))]);

        UniLassoReport report = data.Fit(options => options.LeaveOneOut = false);
        double[] slopes = [.. Enumerable.Range(0, Features).Select(j => data.Column(j).Zip(data.Y, (a, b) => a * b).Sum())];
        Assert.True(report.Path[^1].Coefficients.Count > 5);
        foreach (UniLassoPathPoint point in report.Path)
        {
            Close.All(
                slopes.Select(b => Math.Sign(b) * Math.Max(Math.Abs(b) - Rows * point.Lambda / Math.Abs(b), 0)),
                Enumerable.Range(0, Features).Select(j => point.Coefficients.FirstOrDefault(c => c.Index == j)?.Value ?? 0),
                absolute: 1e-4);
        }
    }

    [Fact]
    public void WithoutLeaveOneOutItIsTheSignConstrainedAdaptiveLasso()
    {
        Dataset data = Draw.Data(UniLassoFamily.Gaussian, 80, 15, seed: 4);
        UniLassoReport report = data.Fit(options => (options.LeaveOneOut, options.NumberOfLambdas) = (false, 8));
        double[][] columns = [.. Enumerable.Range(0, data.FeatureCount).Select(data.Column)
            .Select(x => x.Average() is var mean ? x.Select(v => v - mean).ToArray() : x)];
        double[] centred = [.. data.Y.Select(y => (double)y - data.Y.Average(v => (double)v))];
        foreach (UniLassoPathPoint point in report.Path)
        {
            double[] residuals = [.. centred], gamma = new double[columns.Length];
            for (int sweep = 0; sweep < 500; sweep++)
            {
                for (int j = 0; j < columns.Length; j++)
                {
                    double squares = Dot(columns[j], columns[j]), b = Dot(columns[j], centred) / squares,
                        target = Dot(columns[j], residuals) + squares * gamma[j];
                    double step = Math.Sign(b) * Math.Max(Math.Sign(b) * target - data.RowCount * point.Lambda / Math.Abs(b), 0) / squares - gamma[j];
                    gamma[j] += step;
                    for (int i = 0; i < residuals.Length; i++)
                        residuals[i] -= step * columns[j][i];
                }
            }

            Close.All(data.Y.Zip(residuals, (y, r) => y - r), data.Scores(point), absolute: 1e-4);
        }

        static double Dot(double[] a, double[] b) => System.Numerics.Tensors.TensorPrimitives.Dot<double>(a, b);
    }

    [Fact]
    public void WeakFeaturesLeaveOneOutFitsOpposeTheLabel()
    {
        Dataset data = Draw.Data(UniLassoFamily.Gaussian, 400, 300, seed: 5);
        var random = new Random(5);
        data = data.WithFeatures((row, _) => [.. row.Select(_ => (float)Normal.Sample(random, 0, 1))]);
        double[] y = [.. data.Y.Select(label => (double)label)];
        double[][] stored = StoredColumns.Of(data, Route.Dense);
        var sides = stored.Select((fits, j) => (Strength: Math.Abs(Correlation.Pearson(data.Column(j), y)) / Math.Sqrt(2.0 / y.Length),
            Side: Correlation.Pearson(fits, y))).ToArray();
        Assert.Contains(sides, feature => feature.Strength > 1.2);
        Assert.All(sides.Where(feature => Math.Abs(feature.Strength - 1) > 0.2), feature => Assert.Equal(feature.Strength > 1, feature.Side > 0));
    }

    private static void ShortGrid(UniLassoOptions options) => (options.NumberOfLambdas, options.LambdaMinRatio) = (15, 0.02);
}
