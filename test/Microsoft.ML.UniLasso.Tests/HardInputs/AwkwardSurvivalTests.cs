using static Microsoft.ML.UniLasso.Tests.RightAnswer;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class AwkwardSurvivalTests
{
    public static TheoryData<string> Survival => Variant.Of("survival");

    [Theory, MemberData(nameof(Survival))]
    public void AnEventAtTimeZero(string name)
    {
        var variant = new Variant(name);
        Dataset plain = variant.Simulate();
        float first = plain.Y.Where((_, row) => plain.Events![row]).Min();
        Dataset data = plain with { Y = [.. plain.Y.Select(time => time <= first ? 0 : time)] };

        UniLassoReport report = variant.Fit(data);

        AssertOptimal(data, report);
        AssertBreslow(data, report);
        Assert.InRange(report.GetSurvivalCurve(0).At(0), 0.9, 0.9999);
    }

    [Theory, MemberData(nameof(Survival))]
    public void OnlyThreeDistinctTimes(string name)
    {
        var variant = new Variant(name);
        Dataset plain = variant.Simulate().WithWeights(), data = plain with { Y = [.. plain.Y.Select(time => time < 0.3 ? 1f : time < 1.5 ? 2 : 3)] };

        UniLassoReport report = variant.Fit(data);

        AssertOptimal(data, report);
        AssertBreslow(data, report);
        Assert.Equal([1, 2, 3], report.BaselineHazard!.Times);
    }

    [Theory, MemberData(nameof(Survival))]
    public void FiftyRowsWithThreeEventsAndTenFolds(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate(50) with { Events = [.. Enumerable.Range(0, 50).Select(row => row < 3)], Folds = null };

        UniLassoReport report = variant.Fit(data), byConcordance = variant.Fit(data, options => options.Metric = CrossValidationMetric.Concordance);

        AssertOptimal(data, report);
        AssertOptimal(data, byConcordance);
        AssertBreslow(data, report);
        AssertWarns(report, "Only 3 row.* have an event, for 10 folds");
    }

    [Theory, MemberData(nameof(Survival))]
    public void AFeatureEqualToTheEventFlag(string name)
    {
        var variant = new Variant(name);
        Dataset plain = variant.Simulate(), data = plain.WithFeature(2, row => plain.Events![row] ? 1 : 0);

        UniLassoReport report = variant.Fit(data);

        // The likelihood rises without end in this coefficient, but is flat to float32 beyond about 17.
        Assert.InRange(report.Coefficients.Single(c => c.Index == 2).Value, 1, 30);
        AssertOptimal(data, report);
        AssertBreslow(data, report);
    }

    [Theory, MemberData(nameof(Survival))]
    public void ThirtyRowsOfTwoHundredFeaturesWithATinyLambdaRatio(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate(30, 200);

        UniLassoReport report = variant.Fit(data, options => (options.LambdaMinRatio, options.NumberOfLambdas) = (1e-8, 20));

        AssertOptimal(data, report);
        Assert.All(data.Scores(report), score => Assert.InRange(report.GetSurvivalCurve(score).At(1), 0, 1));
    }

    [Theory, MemberData(nameof(Survival))]
    public void AddingAThousandToAFeatureChangesNeitherCoefficientsNorCurves(string name)
    {
        var variant = new Variant(name);
        Dataset plain = variant.Simulate(), data = plain.WithFeature(0, row => plain.X[row][0] + 1000);

        UniLassoReport expected = variant.Fit(plain), report = variant.Fit(data);

        // Float32 numbers near 1,000 are 6e-5 apart.
        Close.All(expected.Coefficients.Select(c => c.Value), report.Coefficients.Select(c => c.Value), absolute: 1e-4);
        Close.All(Curves(plain, expected), Curves(data, report), absolute: 1e-4);

        static IEnumerable<double> Curves(Dataset rows, UniLassoReport fit) => rows.Scores(fit).SelectMany(score => fit.GetSurvivalCurve(score).Probabilities);
    }

    private static void AssertBreslow(Dataset data, UniLassoReport report)
    {
        double[] scores = data.Scores(report), shares = data.Shares;
        int[] rows = [.. Enumerable.Range(0, data.RowCount)];
        double Step(int failed) => shares[failed] / rows.Where(row => data.Y[row] >= data.Y[failed]).Sum(row => shares[row] * Math.Exp(scores[row]));

        Close.All(
            data.Y.Select(time => rows.Where(row => data.Events![row] && data.Y[row] <= time).Sum(Step)),
            data.Y.Select(time => report.BaselineHazard!.At(time)), relative: 1e-4, what: "hazard");
    }
}
