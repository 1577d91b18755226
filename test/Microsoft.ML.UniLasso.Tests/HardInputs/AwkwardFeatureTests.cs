using static Microsoft.ML.UniLasso.Tests.RightAnswer;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class AwkwardFeatureTests
{
    public static TheoryData<string> All => Variant.Of();

    [Theory, MemberData(nameof(All))]
    public void OneFeature(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate(features: 1);

        UniLassoReport report = variant.Fit(data);

        AssertOptimal(data, report);
        Assert.True(Assert.Single(report.Coefficients).Value > 0);
        Assert.Empty(report.Warnings);
    }

    [Theory, MemberData(nameof(All))]
    public void EveryFeatureConstant(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate().WithWeights().WithFeatures((_, _) => [0, 0.1f, -3e30f]);

        UniLassoReport report = variant.Fit(data);

        AssertInterceptOnly(data, report);
        Assert.Equal([0, 1, 2], report.LeftOutFeatures);
        AssertWarns(report, @"'Features\[0\]', 'Features\[1\]', 'Features\[2\]': constant");
    }

    [Theory, MemberData(nameof(All))]
    public void FeaturesExactlyUnrelatedToTheLabel(string name)
    {
        // Each row comes twice, the second time with its features negated.
        var variant = new Variant(name);
        Dataset data = variant.Simulate(40).Take(Enumerable.Range(0, 80).Select(row => row / 2))
            .WithFeatures((x, row) => [.. x.Select(value => row % 2 == 0 ? value : -value)]);

        AssertInterceptOnly(data, variant.Fit(data));
    }

    [Theory, MemberData(nameof(All))]
    public void FeaturesThatAreNoise(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate(features: 8, strength: 0);

        AssertOptimal(data, variant.Fit(data));
    }

    [Theory, MemberData(nameof(All))]
    public void DuplicateColumnsShareOneCoefficient(string name)
    {
        var variant = new Variant(name);
        Dataset single = variant.Simulate(), data = single.WithFeatures((x, _) => [.. x, x[0], -x[1], x[0]]);

        AssertSameModel(single, variant.Fit(single), data, variant.Fit(data));
    }

    [Theory, MemberData(nameof(All))]
    public void ADummyWithOneOne(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate().WithFeature(3, row => row == 7 ? 1 : 0);

        UniLassoReport report = variant.Fit(data);

        AssertOptimal(data, report);
        // The lasso has no leave-one-out fit to lose.
        Assert.Equal(variant.Method == UniLassoMethod.Lasso ? [] : [3], report.LeftOutFeatures);
        Assert.DoesNotContain(report.Path.SelectMany(point => point.Coefficients), c => report.LeftOutFeatures.Contains(c.Index));
        if (variant.Method != UniLassoMethod.Lasso)
            AssertWarns(report, @"'Features\[3\]': constant but for one row");
    }

    [Theory, MemberData(nameof(All))]
    public void ADummyWithTwoOnesInDifferentFolds(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate().WithFeature(3, row => row is 7 or 8 ? 1 : 0);

        UniLassoReport report = variant.Fit(data);

        AssertOptimal(data, report);
        Assert.Empty(report.LeftOutFeatures);
    }

    [Theory, MemberData(nameof(All))]
    public void OneValueAMillionTimesTheRest(string name)
    {
        var variant = new Variant(name);
        Dataset clean = variant.Simulate(), data = clean.WithFeature(1, row => row == 7 ? 1e6f : clean.X[row][1]), without = clean.WithFeature(1, _ => 0);

        UniLassoReport report = variant.Fit(data);

        AssertOptimal(data, report);
        AssertSameModel(without, variant.Fit(without), data, report);
        AssertWarns(report, @"Left out .*'Features\[1\]': one row holds nearly all the variation");
    }

    [Theory, MemberData(nameof(All))]
    public void TinyAndHugeScalesChangeOnlyTheUnits(string name)
    {
        var variant = new Variant(name);
        Dataset plain = variant.Simulate(), data = plain.WithFeatures((x, _) => [x[0] * 1e-20f, x[1] * 1e20f, x[2] * 1e20f, x[3] * 1e-20f]);

        UniLassoReport report = variant.Fit(data);

        AssertSameModel(plain, variant.Fit(plain), data, report);
        Assert.Empty(report.Warnings);
    }

    [Theory, MemberData(nameof(All))]
    public void UnixTimeFitsAsItsStoredDigitsWouldAndWarns(string name)
    {
        const float Epoch = 1.7e9f, Hour = 3600;
        var variant = new Variant(name);
        Dataset data = variant.Simulate().WithFeatures((x, _) => [Epoch + (Hour * x[0]), .. x[1..]]),
            shifted = data.WithFeatures((x, _) => [x[0] - Epoch, .. x[1..]]);

        UniLassoReport report = variant.Fit(data);

        AssertSameModel(shifted, variant.Fit(shifted), data, report);
        AssertWarns(report, @"'Features\[0\]'.*float32.*Subtract a constant");
    }
}
