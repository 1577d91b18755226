namespace Microsoft.ML.UniLasso.Tests;

public sealed class ReportTests
{
    [Fact]
    public void PrintsAsATableInAnyCulture()
    {
        string text = Cultures.WithDecimalComma(() => ExampleReports.Cox().ToString());

        Assert.Equal("""
            uniReg Cox regression, polished: 2 of 3 features, 1,200 rows (3 skipped)
            Lambda 0.25 (path index 1 of 0-1), 75.0% of the deviance explained
            Cross-validated 1 - concordance 0.35 +/- 0.02 (5 folds, both stages)

            Feature      Coefficient  Univariate slope  Hazard ratio  90% interval
            (centring)             0
            age                    1               0.5        2.7183   [0.75, 1.5]
            dose\u000a?       -0.125             12346        0.8825        [0, 0]  sign flipped

            Warnings:
            - Something was left out.
            """, text.Replace('\ud83d', '?'), ignoreLineEndingDifferences: true);
    }

    [Fact]
    public void AnEmptyModelSaysSoAndShowsNoIntervals()
    {
        string text = ExampleReports.Cox().Select(0).ToString();

        Assert.Contains("No feature was selected", text);
        Assert.DoesNotContain("interval", text);
    }

    [Fact]
    public void ACurveStepsAtEventsAndStaysLevelAfterTheLast()
    {
        SurvivalCurve curve = ExampleReports.Cox().GetSurvivalCurve(Math.Log(2));

        Assert.Equal([0.1f, 20, 30], curve.Times);
        Scoring.AssertClose([Math.Exp(-0.5), Math.Exp(-1), Math.Exp(-2)], [.. curve.Probabilities], 1e-15);
        Assert.Equal(
            [1, 1, curve.Probabilities[0], curve.Probabilities[0], curve.Probabilities[1], curve.Probabilities[2], curve.Probabilities[2]],
            new[] { -1, 0.09, 0.1, 19.9, 20, 41, double.PositiveInfinity }.Select(curve.At));
        Assert.Equal(20, curve.MedianTime);
        Assert.Equal(40, curve.LastObservedTime);
    }

    [Fact]
    public void ACurveThatStaysAboveOneHalfHasNoMedian() => Assert.Null(ExampleReports.Cox().GetSurvivalCurve(-1).MedianTime);

    [Fact]
    public void AnOverflowingRiskGivesOneAndThenZero() => Assert.Equal([1, 0], new[] { 0.0, 20 }.Select(ExampleReports.Cox().GetSurvivalCurve(1e300).At));

    [Fact]
    public void AnotherPathPointHasItsOwnHazard()
    {
        BaselineHazard hazard = ExampleReports.Cox().Select(0).BaselineHazard!;

        Assert.Equal([20, 30], hazard.Times);
        Assert.Equal([0.2, 0.6], hazard.CumulativeHazards);
    }

    [Fact]
    public void CurvesNeedASurvivalModelAndNumbers()
    {
        Assert.Null(ExampleReports.Linear(0, [], []).BaselineHazard);
        Assert.Throws<InvalidOperationException>(() => ExampleReports.Linear(0, [], []).GetSurvivalCurve(0));
        Assert.Throws<ArgumentOutOfRangeException>(() => ExampleReports.Cox().GetSurvivalCurve(double.NaN));
        Assert.Throws<ArgumentOutOfRangeException>(() => ExampleReports.Cox().GetSurvivalCurve(0).At(double.NaN));
    }
}
