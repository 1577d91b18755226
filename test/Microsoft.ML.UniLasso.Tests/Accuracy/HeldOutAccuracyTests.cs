using MathNet.Numerics.Distributions;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Accuracy;
using static Microsoft.ML.UniLasso.ComparisonMetric;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>The arithmetic from scored rows to accuracy, against ML.NET's evaluators and sums over all pairs.</summary>
public sealed class HeldOutAccuracyTests
{
    private static readonly MLContext s_ml = new(seed: 0);

    [Fact]
    public void RegressionFiguresAreThoseOfMLNet()
    {
        ScoredRows rows = Rows(UniLassoFamily.Gaussian, 300);
        RegressionMetrics expected = s_ml.Regression.Evaluate(s_ml.Data.LoadFromEnumerable(
            rows.Labels.Zip(rows.Scores, (label, score) => new { Label = (float)label, Score = (float)score })));

        UniLassoAccuracy accuracy = HeldOutAccuracy.Measure(rows);

        Close.All(
            [expected.RootMeanSquaredError, expected.MeanAbsoluteError, expected.RSquared, expected.MeanSquaredError],
            accuracy.Figures.Select(figure => figure.Model),
            relative: 1e-6);
        Assert.InRange(accuracy[RSquared].Featureless, -0.05, 0);
        Assert.Throws<KeyNotFoundException>(() => accuracy[LogLoss]);
    }

    [Fact]
    public void PoissonDevianceIsTwiceTheLikelihoodThatIsLost()
    {
        ScoredRows rows = Rows(UniLassoFamily.Poisson, 200);
        static double LogLikelihood(double mean, double count) =>
            mean == 0 ? 0 : MathNet.Numerics.Distributions.Poisson.PMFLn(mean, (int)count);
        double expected = rows.Labels.Zip(rows.Scores)
            .Average(row => 2 * (LogLikelihood(row.First, row.First) - LogLikelihood(Math.Exp(row.Second), row.First)));

        Assert.Equal(expected, HeldOutAccuracy.Measure(rows)[PoissonDeviance].Model, 10);
    }

    [Fact]
    public void BinaryFiguresOfOneModelAreThoseOfMLNet()
    {
        ScoredRows rows = Rows(UniLassoFamily.Binomial, 400) with { Folds = null };
        var scored = rows.Labels.Zip(rows.Scores, (label, score) => new
        {
            Label = label == 1,
            Score = (float)score,
            Probability = (float)Metrics.Logistic(score),
            PredictedLabel = score > 0,
        });
        var expected = s_ml.BinaryClassification.Evaluate(s_ml.Data.LoadFromEnumerable(scored));

        UniLassoAccuracy accuracy = HeldOutAccuracy.Measure(rows);

        Close.All(
            [expected.AreaUnderRocCurve, expected.Accuracy, expected.LogLoss * Math.Log(2)],
            accuracy.Figures.Select(figure => figure.Model),
            relative: 1e-6);

        // ML.NET puts true first.
        Assert.Equal(
            expected.ConfusionMatrix.Counts.SelectMany(line => line).Reverse(),
            accuracy.ConfusionMatrix.SelectMany(line => line));
    }

    [Theory, InlineData(UniLassoFamily.Binomial), InlineData(UniLassoFamily.Cox)]
    public void PairsAreComparedWithinTheirFold(UniLassoFamily family)
    {
        ScoredRows rows = Weighted(Rows(family, 150));
        rows = rows with { Scores = [.. rows.Scores.Select((score, row) => Math.Round(score, 1) + rows.Folds![row])] };
        bool Precedes(int i, int j) => family == UniLassoFamily.Binomial
            ? rows.Labels[i] > rows.Labels[j]
            : rows.Events![i] && rows.Labels[i] < rows.Labels[j];
        double sum = 0, total = 0;
        foreach (int[] fold in Enumerable.Range(0, rows.Length)
            .GroupBy(row => rows.Folds![row], (_, set) => set.ToArray()))
        {
            var pairs = fold.SelectMany(i => fold.Where(j => Precedes(i, j)), (i, j) => (
                Weight: rows.Weights[i] * rows.Weights[j],
                Right: (1 + rows.Scores[i].CompareTo(rows.Scores[j])) / 2.0));
            double weight = fold.Sum(row => rows.Events?[row] == false ? 0 : rows.Weights[row]);
            sum += weight * pairs.Sum(pair => pair.Weight * pair.Right) / pairs.Sum(pair => pair.Weight);
            total += weight;
        }

        AccuracyFigure figure = HeldOutAccuracy.Measure(rows).Figures[0];

        Assert.Equal(sum / total, figure.Model, 12);
        Assert.Equal(0.5, figure.Featureless, 12);
    }

    [Fact]
    public void FoldsOfOneRowArePooledWithoutTheirIntercepts()
    {
        ScoredRows rows = Rows(UniLassoFamily.Binomial, 40, folds: 40);
        double expected = HeldOutAccuracy.Measure(rows with { Folds = null })[AreaUnderRocCurve].Model;

        AccuracyFigure figure = HeldOutAccuracy.Measure(
            rows with { Scores = [.. rows.Scores.Zip(rows.FeaturelessScores, (a, b) => a + b)] })[AreaUnderRocCurve];

        Assert.Equal(expected, figure.Model, 12);
        Assert.Equal(0.5, figure.Featureless, 12);
    }

    [Fact]
    public void TheAreaUnderTheDrawnCurveIsTheFigure()
    {
        UniLassoAccuracy accuracy = HeldOutAccuracy.Measure(Weighted(Rows(UniLassoFamily.Binomial, 3000)));

        double area = accuracy.RocCurve.Zip(accuracy.RocCurve.Skip(1), (a, b) =>
            (b.FalsePositiveRate - a.FalsePositiveRate) * (a.TruePositiveRate + b.TruePositiveRate) / 2).Sum();

        Assert.Equal(accuracy[AreaUnderRocCurve].Model, area, 0.002);
    }

    [Theory, MemberData(nameof(Draw.Families), MemberType = typeof(Draw))]
    public void CountsGiveTheFiguresOfTheExpandedRows(UniLassoFamily family)
    {
        ScoredRows counted = Weighted(Rows(family, 120)) with { WeightsAreCounts = true };
        int[] copies = [.. counted.Weights.SelectMany((count, row) => Enumerable.Repeat(row, (int)count))];
        T[] Expand<T>(T[] values) => Array.ConvertAll(copies, row => values[row]);
        var expanded = new ScoredRows(
            family, Expand(counted.Labels), [.. copies.Select(_ => 1e-3)], Expand(counted.Scores),
            Expand(counted.FeaturelessScores))
        {
            Folds = Expand(counted.Folds!),
            Events = counted.Events is null ? null : Expand(counted.Events),
        };

        static IEnumerable<double> Numbers(UniLassoAccuracy accuracy) =>
        [
            accuracy.RowCount,
            accuracy.EventCount ?? 0,
            .. accuracy.Figures.SelectMany(figure => new[] { figure.Model, figure.Featureless }),
            .. accuracy.ConfusionMatrix.SelectMany(line => line),
            .. accuracy.RocCurve.Select(point => point.TruePositiveRate),
        ];

        Close.All(Numbers(HeldOutAccuracy.Measure(expanded)), Numbers(HeldOutAccuracy.Measure(counted)), 1e-10);
    }

    [Fact]
    public void ClassesAreTakenTogetherAsOneVersusAllScoresThem()
    {
        int[] actual = [0, 0, 0, 1, 2];
        double[][] probabilities = [[0.8, 0.3, 0.6, 0.1, 0.2], [0.1, 0.6, 0.1, 0.5, 0.2], [0.1, 0.1, 0.1, 0.4, 0.1]];
        IEnumerable<ScoredRows> classes = probabilities.Select((ofClass, k) => new ScoredRows(
            UniLassoFamily.Binomial,
            [.. actual.Select(index => index == k ? 1.0 : 0)],
            [1, 1, 1, 1, 1],
            [.. ofClass.Select(p => Math.Log(p / (1 - p)))],
            [.. actual.Select(_ => -1.0 * k)]));

        UniLassoAccuracy accuracy = HeldOutAccuracy.MeasureClasses(classes, ["a", "b", "c"]);

        double logLoss = -Math.Log(0.8 * 0.3 * 0.75 * 0.5 * 0.2) / 5;
        Close.All([0.6, (2.0 / 3 + 1) / 3, logLoss], accuracy.Figures.Select(figure => figure.Model), 1e-12);
        Close.All([0.6, 1.0 / 3], accuracy.Figures.Take(2).Select(figure => figure.Featureless), 1e-12);
        Assert.Equal([[2, 1, 0], [0, 1, 0], [1, 0, 0]], accuracy.ConfusionMatrix.Select(line => line.ToArray()));
        Assert.Equal([1, 0.75, 0.375], accuracy.Classes.Select(ofClass => ofClass[AreaUnderRocCurve].Model));
    }

    [Fact]
    public void RiskGroupsHaveKaplanMeierCurves()
    {
        // Three groups of ten. In each, rows leave at 1 to 10 times its number, and the second is censored.
        double[] scores = [.. Enumerable.Range(0, 30).Select(row => (double)(row / 10))];
        double[] times = [.. scores.Select((group, row) => (3 - group) * (1 + row % 10))];
        var rows = new ScoredRows(UniLassoFamily.Cox, times, [.. scores.Select(_ => 1.0)], scores, new double[30])
        {
            Events = [.. Enumerable.Range(0, 30).Select(row => row % 10 != 1)],
        };

        IReadOnlyList<RiskGroup> groups = HeldOutAccuracy.Measure(rows).RiskGroups;

        Assert.Equal(["Low risk", "Medium risk", "High risk"], groups.Select(group => group.Name));
        Assert.All(groups, group => Assert.Equal((10, 9), (group.RowCount, group.EventCount)));
        double At(RiskGroup group, double time) => group.SurvivalProbabilities[group.Times.Count(t => t <= time) - 1];
        Close.All(
            [1, 0.9, 0.9 * 7 / 8, 0.9 * 6 / 8], new[] { 0.5, 2.5, 3.5, 4.5 }.Select(t => At(groups[2], t)), 1e-12);
        Assert.Equal(0.9, At(groups[0], 8), 12);
        Assert.InRange(groups[2].Times[^1], 5.5, 6);
    }

    [Theory, InlineData(4), InlineData(7), InlineData(23), InlineData(20_000)]
    public void CurvesAreBoundedAndShowNoSingleRow(int count)
    {
        ScoredRows rows = Rows(UniLassoFamily.Gaussian, count, folds: 2);
        rows.Weights[1] = count == 23 ? 1e9 : 1;
        ScoredRows survival = Rows(UniLassoFamily.Cox, count, folds: 2);

        IReadOnlyList<CalibrationBin> bins = HeldOutAccuracy.Measure(rows).Calibration;
        IReadOnlyList<RiskGroup> groups = HeldOutAccuracy.Measure(survival).RiskGroups;

        Assert.Equal(count is 4 or 23 ? 0 : count, bins.Sum(bin => bin.RowCount));
        Assert.InRange(bins.Count, 0, 25);
        Assert.All(bins, bin => Assert.True(bin.RowCount >= 5));
        Assert.Empty(
            bins.SelectMany(bin => new[] { bin.Actual, bin.Predicted }).Intersect([.. rows.Labels, .. rows.Scores]));
        Assert.All(groups, group => Assert.True(group.RowCount >= 5 && group.Times.Count <= 101));
        Assert.Empty(groups.SelectMany(group => group.Times).Intersect(survival.Labels));
        Assert.Equal(count > 15 ? 3 : 0, groups.Count);
    }

    [Fact]
    public void BinsOfATrueModelLieOnTheDiagonal()
    {
        IReadOnlyList<CalibrationBin> bins = HeldOutAccuracy.Measure(Rows(UniLassoFamily.Gaussian, 20_000)).Calibration;

        Close.All(bins.Select(bin => bin.Predicted), bins.Select(bin => bin.Actual), absolute: 0.12);
        Assert.All(bins, bin => Assert.InRange(bin.ActualStandardDeviation, 0.9, 1.15));
        Assert.All(bins, bin => Assert.InRange(bin.RowCount, 600, 1000));
    }

    /// <summary>Rows scored by their true model, beside each fold's mean of the other folds.</summary>
    internal static ScoredRows Rows(UniLassoFamily family, int count, int folds = 5)
    {
        var random = new Random(count);
        double[] scores = [.. Enumerable.Range(0, count).Select(_ => Normal.Sample(random, 0, 1))];
        double[] labels = Array.ConvertAll(scores, score => family switch
        {
            UniLassoFamily.Gaussian => score + Normal.Sample(random, 0, 1),
            UniLassoFamily.Binomial => random.NextDouble() < Metrics.Logistic(score) ? 1 : 0,
            UniLassoFamily.Poisson => MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(score)),
            _ => Exponential.Sample(random, Math.Exp(score)),
        });
        double[] means =
            [.. Enumerable.Range(0, folds).Select(fold => labels.Where((_, row) => row % folds != fold).Average())];
        double[] featureless = [.. labels.Select((_, row) => means[row % folds]).Select(mean => family switch
        {
            UniLassoFamily.Gaussian => mean,
            UniLassoFamily.Binomial => Math.Log(mean / (1 - mean)),
            _ => Math.Log(mean),
        })];
        return new ScoredRows(family, labels, [.. labels.Select(_ => 1.0)], scores, featureless)
        {
            Folds = [.. Enumerable.Range(0, count).Select(row => row % folds)],
            Events = family == UniLassoFamily.Cox ? [.. labels.Select(_ => random.NextDouble() < 0.7)] : null,
        };
    }

    private static ScoredRows Weighted(ScoredRows rows) =>
        rows with { Weights = [.. rows.Weights.Select((_, row) => (double)(row % 4))] };
}
