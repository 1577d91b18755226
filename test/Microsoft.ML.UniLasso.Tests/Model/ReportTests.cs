using System.Text.RegularExpressions;
using Microsoft.ML.UniLasso.Model;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class ReportTests
{
    [Fact]
    public void PrintsAsATableInAnyCulture()
    {
        string text = Cultures.WithDecimalComma(() => ExampleReports.Cox().ToString());

        Assert.Equal("""
            uniReg Cox regression, polished: 2 of 3 features, 1,200 rows (3 skipped)
            With Efron's method for ties
            Lambda 0.25 (path index 1 of 0-1), 75.0% of the deviance explained
            Cross-validated 1 - concordance 0.35 +/- 0.02 (5 folds, both stages)

            Feature      Coefficient  Effect per SD  Univariate slope  Hazard ratio  90% interval
            (centring)             0
            age                    1              4               0.5        2.7183   [0.75, 1.5]
            dose\u000a?       -0.125          -0.75             12346        0.8825        [0, 0]  sign flipped

            Warnings:
            - Something was left out.
            """, text.Replace('\ud83d', '?'), ignoreLineEndingDifferences: true);
    }

    [Fact]
    public void AccuracyComesFirstAndCovariatesAndTheOffsetStandApart()
    {
        UniLassoReport report = ExampleReports.Classes()[0];
        AccuracyFigure loss = report.Accuracy![ComparisonMetric.LogLoss];

        string[] lines =
            [.. report.ToString().Split(Environment.NewLine).Select(line => Regex.Replace(line, " +", " "))];

        Assert.EndsWith("1 of 1 features beside 1 covariate, 20 rows", lines[0]);
        Assert.Equal(["Accuracy on held-out rows (2 folds):", " Model Covariates only No features"], lines[2..4]);
        Assert.Equal(Invariant($"Log loss {loss.Model:g4} {loss.CovariatesOnly:g4} {loss.Featureless:g4}"), lines[6]);
        Assert.Contains($"AutoPolish: {report.PolishDecision}", lines);
        Assert.Equal("age 0.2 0.8 0.5", lines.SkipWhile(line => !line.Contains("Covariate Coef")).ElementAt(1));
        Assert.Contains("Offset, with the coefficient 1: Features[1]", lines);
        Assert.DoesNotContain("AUC", report.Select(0).ToString());
    }

    [Fact]
    public void ALongListIsCutAfterTheLargestEffects()
    {
        // The coefficients fall with the slot, but their effects rise.
        double[] deviations = [.. Enumerable.Range(1, 50).Select(slot => (double)slot * slot)];
        double[] values = [.. deviations.Select(deviation => 1 / Math.Sqrt(deviation))];
        var features =
            new FeatureTable(new FeatureNames("x", 50, null), values, values) { StandardDeviations = deviations };
        var model = new LinearModel(0, [.. Enumerable.Range(0, 50)], values);

        string text = new UniLassoReport(features, [new(features, model)], 0).ToString();

        IEnumerable<string> listed = Regex.Matches(text, @"x\[\d+\]").Select(name => name.Value);
        Assert.Equal(Enumerable.Range(20, 30).Reverse().Select(slot => features.Names[slot]), listed);
        Assert.EndsWith("... and 20 more with smaller effects", text);
    }

    [Fact]
    public void ClassesGiveEachKindOfWarningOnce()
    {
        UniLassoReport[] reports = ExampleReports.Classes();

        Assert.Equal(
            ["Class 'low': Few rows are 'low'. Add rows. The same holds, with other details, for 'high'."],
            ClassWarnings.Merge(reports));
        Assert.Equal(reports[0].Warnings, ClassWarnings.Merge([reports[0]]));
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
            [1, 1, curve.Probabilities[0], curve.Probabilities[0], curve.Probabilities[1], curve.Probabilities[2],
                curve.Probabilities[2]],
            new[] { -1, 0.09, 0.1, 19.9, 20, 41, double.PositiveInfinity }.Select(curve.At));
        Assert.Equal(20, curve.MedianTime);
        Assert.Equal(40, curve.LastObservedTime);
    }

    [Fact]
    public void ACurveThatStaysAboveOneHalfHasNoMedian() =>
        Assert.Null(ExampleReports.Cox().GetSurvivalCurve(-1).MedianTime);

    [Fact]
    public void AnOverflowingRiskGivesOneAndThenZero() =>
        Assert.Equal([1, 0], new[] { 0.0, 20 }.Select(ExampleReports.Cox().GetSurvivalCurve(1e300).At));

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
