using static Microsoft.ML.UniLasso.Tests.RightAnswer;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class AwkwardRowTests
{
    public static TheoryData<string> All => Variant.Of();

    public static TheoryData<string> Regressions => Variant.Of("regression", "poisson");

    [Theory, MemberData(nameof(All))]
    public void FewerRowsThanFoldsAreEachAFold(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate(9, features: 2) with { Folds = null };

        UniLassoReport report = variant.Fit(data);

        Assert.Equal(9, report.NumberOfFolds);
        AssertWarns(report, "only 9 row.* for 10 folds");
        AssertOptimal(data, report);
        Close.All(Errors(variant.Fit(data.WithFolds(9))), Errors(report), relative: 1e-3);

        static IEnumerable<double> Errors(UniLassoReport fit) => fit.Path.Take(20).Select(point => point.CrossValidationError);
    }

    [Theory, MemberData(nameof(Regressions))]
    public void OneRowIsItsOwnModel(string name)
    {
        var variant = new Variant(name);
        var data = new Dataset(variant.Family, [[1, 2]], [3]);

        UniLassoReport report = variant.Fit(data);

        AssertInterceptOnly(data, report);
        AssertWarns(report, "no cross-validation");
    }

    [Theory, MemberData(nameof(All))]
    public void RowsOfWeightZeroAreAbsentWhateverTheyHold(string name)
    {
        // Without a fold column, so that the rows must not move the random folds either.
        var variant = new Variant(name);
        Dataset data = variant.Simulate().WithFeatures((x, row) => row % 8 == 0 ? [1e30f, float.NaN, .. x[2..]] : x) with
        {
            Weights = [.. Enumerable.Range(0, 80).Select(row => (float)(row % 4))],
            Folds = null,
        };

        Assert.Equal(ReportDump.Of([variant.Fit(data.Take(Enumerable.Range(0, 80).Where(row => row % 4 > 0)))]), ReportDump.Of([variant.Fit(data)]));
    }

    [Theory, MemberData(nameof(All))]
    public void OnlyTheRatiosOfWeightsMatter(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate().WithWeights();
        UniLassoReport expected = variant.Fit(data);

        AssertOptimal(data, expected);
        foreach (float scale in new[] { 1e6f, 1e-30f })
            AssertSameModel(data, expected, data, variant.Fit(data with { Weights = [.. data.Weights!.Select(weight => weight * scale)] }));
    }

    [Theory, MemberData(nameof(Regressions))]
    public void OneRowWithMostOfTheWeight(string name)
    {
        var variant = new Variant(name);
        Dataset data = variant.Simulate() with { Weights = [.. Enumerable.Range(0, 80).Select(row => row == 7 ? 1000f : 1)] };

        UniLassoReport report = variant.Fit(data);

        AssertOptimal(data, report);
        AssertWarns(report, "One row has over half of the weight");
    }

    [Theory, MemberData(nameof(All))]
    public void RowsWithMissingValuesAreSkippedAndCounted(string name)
    {
        var variant = new Variant(name);
        Dataset plain = variant.Simulate(),
            data = plain.WithFeature(2, row => row switch { 0 or 1 => float.NaN, 2 => float.NegativeInfinity, _ => plain.X[row][2] });
        // A Boolean label cannot be missing.
        int skipped = variant.Family == UniLassoFamily.Binomial ? 3 : 5;
        data = data with { Y = [.. plain.Y.Select((y, row) => row >= 3 && row < skipped ? float.NaN : y)] };
        Dataset rest = data.Take(Enumerable.Range(skipped, 80 - skipped));

        UniLassoReport report = variant.Fit(data);

        Assert.Equal((80 - skipped, skipped), (report.RowCount, report.SkippedRowCount));
        Assert.Equal(rest.Scores(variant.Fit(rest)), rest.Scores(report));
        AssertWarns(report, @"Skipped 3 row.*'Features\[2\]' \(3\).*ReplaceMissingValues");
        if (skipped == 5)
            AssertWarns(report, "Skipped 2 row.*'Y' is missing");
    }
}
