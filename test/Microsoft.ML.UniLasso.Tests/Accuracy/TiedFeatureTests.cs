namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Held-out accuracy where many rows have equal features, which leave-one-out fits order by label.</summary>
public sealed class TiedFeatureTests
{
    [Theory]
    [InlineData(UniLassoFamily.Binomial, false), InlineData(UniLassoFamily.Binomial, true)]
    [InlineData(UniLassoFamily.Cox, false), InlineData(UniLassoFamily.Cox, true)]
    public void OneDummyRanksAsItDoesInTheLasso(UniLassoFamily family, bool sparse)
    {
        Dataset data = Dummies(family, rows: 300, features: 1, effect: 2, seed: 1);

        UniLassoReport report = data.Fit(sparse ? Route.Sparse : Route.Dense);

        Assert.Equal(CrossValidationScheme.SecondStage, report.CrossValidation);
        Assert.Equal(Ranking(data.Fit(method: UniLassoMethod.Lasso)), Ranking(report), 1e-12);
    }

    [Theory]
    [InlineData(UniLassoFamily.Binomial, 4, 1.5), InlineData(UniLassoFamily.Binomial, 8, 0)]
    [InlineData(UniLassoFamily.Cox, 4, 1.5), InlineData(UniLassoFamily.Cox, 8, 0)]
    public void AFewDummiesRankAsInFoldsThatRedoStageOne(UniLassoFamily family, int features, double effect)
    {
        double Mean(CrossValidationScheme scheme) => Enumerable.Range(0, 20).Average(seed => Ranking(
            Dummies(family, rows: 150, features, effect, seed)
                .Fit(options => (options.CrossValidation, options.Lambdas) = (scheme, [0.008]))));

        // A shared stage 1 has seen which noise features look good in the held-out rows, which is worth about 0.03.
        double excess = Mean(CrossValidationScheme.SecondStage) - Mean(CrossValidationScheme.BothStages);
        Assert.InRange(excess, -0.02, effect == 0 ? 0.04 : 0.02);
    }

    [Theory, InlineData(UniLassoFamily.Binomial), InlineData(UniLassoFamily.Cox)]
    public void ManyNoiseFeaturesRankNoBetterThanByTheirLeaveOneOutFits(UniLassoFamily family)
    {
        // Without repeated values, the leave-one-out fits are used as they are.
        double Mean(float jitter) => Enumerable.Range(0, 4).Average(seed => Ranking(
            Dummies(family, rows: 150, features: 300, effect: 0, seed)
                .WithFeatures((row, i) => Array.ConvertAll(row, x => x + jitter * i))
                .Fit(options => options.Lambdas = [0.008])));

        Assert.Equal(Mean(jitter: 1e-6f), Mean(jitter: 0), 0.02);
    }

    [Fact]
    public void CountsRankAsTheirRowsDo()
    {
        var counted = new Dataset(UniLassoFamily.Binomial, [[0], [0], [1], [1]], [0, 1, 0, 1])
        {
            Weights = [800, 200, 200, 800],
        };

        Assert.Equal(0.8, Ranking(counted.Fit(options => options.WeightsAreCounts = true)), 0.005);
    }

    [Fact]
    public void BinsDoNotSortEqualRowsByTheirLabels()
    {
        UniLassoReport report = Dummies(UniLassoFamily.Gaussian, rows: 4000, features: 1, effect: 2, seed: 2).Fit();

        Assert.All(report.Accuracy!.Calibration, bin => Assert.Equal(bin.Predicted, bin.Actual, 0.3));
        Assert.All(report.Accuracy.Calibration, bin => Assert.Equal(1, bin.ActualStandardDeviation, 0.2));
    }

    private static double Ranking(UniLassoReport report) => report.Accuracy!.Figures[0].Model;

    /// <summary>Only the first dummy has an effect.</summary>
    private static Dataset Dummies(UniLassoFamily family, int rows, int features, double effect, int seed)
    {
        var random = new Random(seed);
        float[][] x = [.. Enumerable.Range(0, rows)
            .Select(_ => Enumerable.Range(0, features).Select(_ => random.Next(3) == 0 ? 1f : 0).ToArray())];
        float Label(double score) => (float)(family switch
        {
            UniLassoFamily.Gaussian => MathNet.Numerics.Distributions.Normal.Sample(random, score, 1),
            UniLassoFamily.Binomial => random.NextDouble() < 1 / (1 + Math.Exp(-score)) ? 1 : 0,
            _ => -Math.Log(1 - random.NextDouble()) / Math.Exp(score),
        });
        return new Dataset(family, x, Array.ConvertAll(x, row => Label(effect * (row[0] - 0.4))))
        {
            Events = family == UniLassoFamily.Cox ? [.. x.Select((_, row) => row % 7 > 0)] : null,
        }.WithFolds(10);
    }
}
