using static Microsoft.ML.UniLasso.Tests.RightAnswer;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class AwkwardLabelTests
{
    public static TheoryData<string> Regressions => Variant.Of("regression", "poisson");

    public static TheoryData<string> Linear => Variant.Of("regression");

    public static TheoryData<string> Counts => Variant.Of("poisson");

    public static TheoryData<string> Classifiers => Variant.Of("binary", "multiclass");

    [Theory, MemberData(nameof(Regressions))]
    public void AConstantLabelIsTheModel(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate().WithWeights() with { Y = [.. Enumerable.Repeat(8f, 80)] };

        UniLassoReport report = variant.Fit(data);

        AssertInterceptOnly(data, report);
        AssertWarns(report, "'Y' is constant");
    }

    [Theory, MemberData(nameof(Linear))]
    public void AFeatureEqualToTheLabelIsTheModel(string name)
    {
        var variant = new Variant(name);
        Dataset plain = variant.Simulate(), data = plain.WithFeature(2, row => plain.Y[row]);

        UniLassoReport report = variant.Fit(data);

        Assert.InRange(report.Coefficients.Single(c => c.Index == 2).Value, 0.9999, 1.0001);
        Assert.All(report.Coefficients.Where(c => c.Index != 2), c => Assert.Equal(0, c.Value, 1e-4));
        AssertOptimal(data, report);
    }

    [Theory, MemberData(nameof(Counts))]
    public void AFeatureEqualToTheCount(string name)
    {
        var variant = new Variant(name);
        Dataset plain = variant.Simulate(), data = plain.WithFeature(2, row => plain.Y[row]);

        UniLassoReport report = variant.Fit(data);

        Assert.Equal(2, report.Coefficients.MaxBy(c => c.Value * report.FeatureStandardDeviations[c.Index])!.Index);
        AssertOptimal(data, report);
    }

    [Theory, MemberData(nameof(Classifiers))]
    public void AFeatureEqualToTheClass(string name) => AssertSeparates(new Variant(name), (y, _) => y);

    [Theory, MemberData(nameof(Classifiers))]
    public void PerfectSeparation(string name) => AssertSeparates(new Variant(name), (y, noise) => ((2 * y) - 1) * (0.5f + Math.Abs(noise)));

    [Theory, MemberData(nameof(Classifiers))]
    public void TwoOfSixtySixRowsInOneClass(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate(66) with { Y = [.. Enumerable.Range(0, 66).Select(row => row is 5 or 15 ? 1f : 0)], Folds = null };

        UniLassoReport report = variant.Fit(data);

        AssertOptimal(data, report);
        Assert.Equal(Math.Log(2.0 / 64), report.Path[0].Intercept, 1e-6);
        AssertWarns(report, "Only 2 row.* rarer class, for 10 folds");
    }

    [Theory, MemberData(nameof(Classifiers))]
    public void AFoldThatHoldsAllOfOneClass(string name)
    {
        var variant = new Variant(name);
        Dataset plain = variant.Simulate(), data = plain with { Folds = [.. plain.Y.Select((y, row) => y == 1 ? 0 : 1 + (row % 2))] };

        Assert.Contains("training rows lack", Assert.Throws<InvalidOperationException>(() => variant.Fit(data)).Message);
    }

    [Theory, MemberData(nameof(Linear))]
    public void TheLabelsUnitsChangeOnlyTheModels(string name)
    {
        var variant = new Variant(name);
        Dataset plain = variant.Simulate();
        double[] expected = plain.Scores(variant.Fit(plain));

        foreach (float scale in new[] { 1e-20f, 1e20f })
            Close.All(expected, plain.Scores(variant.Fit(plain with { Y = [.. plain.Y.Select(y => y * scale)] })).Select(score => score / scale), absolute: 1e-3);
    }

    private static void AssertSeparates(Variant variant, Func<float, float, float> feature)
    {
        Dataset plain = variant.Simulate(), data = plain.WithFeature(2, row => feature(plain.Y[row], plain.X[row][2]));

        UniLassoReport report = variant.Fit(data);

        Assert.Equal(data.Y, data.Scores(report).Select(score => score > 0 ? 1f : 0));
        AssertOptimal(data, report);
        AssertWarns(report, "separate the training rows");
    }
}
