using MathNet.Numerics.Distributions;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Families.Cox;
using Microsoft.ML.UniLasso.Fitting;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Features whose partial likelihood has no maximum, and the sums that late entries need.</summary>
public sealed class CoxStageOneTests
{
    [Theory]
    [InlineData("plain", false), InlineData("plain", true), InlineData("strata efron", true),
        InlineData("strata entry", false)]
    public void ASlopeIsUnboundedExactlyWhereEveryEventRanksFirst(string design, bool pooled)
    {
        // Few events and few values make both outcomes common. Counts this large have every feature pooled.
        Cohort cohort = Cohort.Draw(design, 24, 400, seed: 1, density: 0.12).Select((row, i) => row with
        {
            Features = [.. row.Features.Select(x => MathF.Round(x))],
            Event = i % 4 == 0,
            Weight = 10_000,
        });
        TrainingRequest request = cohort.Request(
            UniLassoMethod.UniLasso, options => options.WeightsAreCounts = true, pooled);
        StoredColumns.Build(cohort.View(), request, (data, _) => AssertUnbounded(cohort, data, request.Ties, pooled));
    }

    [Fact]
    public void RareDummiesWithoutEventsDoNotFillTheModel()
    {
        // About 45 events, 2 true features, and 57 dummies at 2%, of which a third have no event.
        static Cohort Rows(int seed)
        {
            var random = new Random(seed);
            return new Cohort([.. Enumerable.Range(0, 500).Select(row =>
            {
                float[] x = [.. Enumerable.Range(0, 60)
                    .Select(j => j < 3 ? (float)Normal.Sample(random, 0, 1) : random.NextDouble() < 0.02 ? 1 : 0)];
                double death = Exponential.Sample(random, Math.Exp(0.6 * (x[0] - x[1]))),
                    end = 0.15 * random.NextDouble();
                return new Subject(x, (float)Math.Min(death, end), death < end) { Fold = row % 5 };
            })], "plain");
        }

        static double NoiseFeatures(int? steps, CrossValidationScheme scheme) => Enumerable.Range(0, 10).Average(seed =>
            Rows(seed).Fit(UniLassoMethod.UniLasso, options =>
                (options.UnivariateIterations, options.CrossValidation, options.NumberOfLambdas) = (steps, scheme, 25))
            .Coefficients.Count(c => c.Index > 1));

        // The default; the prior alone; and neither the prior nor honest folds.
        Assert.InRange(NoiseFeatures(steps: null, CrossValidationScheme.Automatic), 0, 12);
        Assert.InRange(NoiseFeatures(steps: null, CrossValidationScheme.SecondStage), 0, 12);
        Assert.InRange(NoiseFeatures(steps: 8, CrossValidationScheme.SecondStage), 15, 58);
    }

    [Theory, InlineData(1), InlineData(32), InlineData(97), InlineData(700)]
    public void IntervalSumsKeepSmallValuesBesideHugeOnes(int rows)
    {
        var random = new Random(rows);
        int[] all = [.. Enumerable.Range(0, rows)];
        int[] ends = Array.ConvertAll(
            all, row => row + 1 + random.Next(Math.Min(rows - row, row % 2 == 0 ? 40 : rows)));
        double[] values = Array.ConvertAll(all, row => row % 150 == 20 ? 1e100 : random.NextDouble());
        double[] gathered = [.. values], scattered = [.. values];
        var sums = new IntervalSums(ends);

        sums.Gather(gathered, gathered);
        sums.Scatter(scattered, scattered, 0);

        Close.All(all.Select(row => values[row..ends[row]].Sum()), gathered, relative: 1e-13);
        Close.All(all.Select(at => all.Where(row => row <= at && at < ends[row]).Sum(row => values[row])), scattered,
            relative: 1e-13);
    }

    private static void AssertUnbounded(Cohort cohort, TrainingData data, TieMethod ties, bool pooled)
    {
        StageOne stageOne = new CoxFamily(new RiskOrder(data.Survival!, ties))
            .CreateStageOne(data.Weights, new StageOneSettings(null, 0, pooled) { UnitWeight = data.UnitWeight });
        var sample = new FeatureSample(data.Features, stageOne.Rows, data.UnitWeight);
        UnivariateFitter fitter = stageOne.CreateFitter!();

        var outcomes = new List<bool>();
        for (int j = 0; j < cohort.FeatureCount; j++)
        {
            sample.Load(j);
            if (sample.Variation != Variation.Varies || sample.IsPooled != pooled)
                continue;
            float[] leads = [.. from failed in cohort.Rows
                                from row in cohort.Rows
                                where failed.Event && cohort.IsAtRisk(row, failed)
                                select failed.Features[j] - row.Features[j]];
            outcomes.Add(leads.Min() < 0 != leads.Max() > 0);
            Assert.Equal(outcomes[^1], fitter.Fit(sample).IsUnbounded);
        }

        Assert.InRange(outcomes.Count(isUnbounded => isUnbounded), 30, outcomes.Count - 30);
    }
}
