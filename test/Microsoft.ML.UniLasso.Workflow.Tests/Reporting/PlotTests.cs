using System.Globalization;
using System.Xml.Linq;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Reporting;
using static Microsoft.ML.UniLasso.Tests.Examples;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Reads the drawn shapes back and compares them with the numbers that they stand for.</summary>
public class PlotTests
{
    private const string Blue = "rgb(0,114,178)", Green = "rgb(0,158,115)", Ink = "rgb(31,41,51)";
    private const string ErrorBar = "stroke-width:1.5";

    private readonly MLContext _ml = new(1);

    [Fact]
    public void TheErrorCurveHasEveryPointAndMarksBothChoices()
    {
        var report = _ml.Regression.Trainers.UniLasso().Fit(_ml.Load("diabetes.csv", 10)).GetUniLassoReport();
        var svg = XElement.Parse(report.ToCrossValidationSvg());

        var points = svg.All("ellipse").Where(point => point.IsStyled("fill:" + Ink)).ToArray();
        AssertProportional(
            [.. report.Path.Select(point => -point.CrossValidationError),
                .. report.Path.SelectMany(
                    point => BarEnds(point.CrossValidationError, point.CrossValidationStandardError))],
            [.. points.Select(point => point.Number("cy")),
                .. svg.All("polyline").Where(line => line.IsStyled(ErrorBar)).SelectMany(Points).Select(end => end.Y)]);
        Assert.Equal(points[report.MinimumErrorIndex].Number("cx"),
            Points(svg.All("polyline").Single(line => line.IsStyled(Blue)))[0].X, 1.0);
        Assert.Equal(points[report.OneStandardErrorIndex].Number("cx"),
            Points(svg.All("polyline").Single(line => line.IsStyled(Green)))[0].X, 1.0);
        Assert.Contains(
            svg.Texts("text"), text => text.StartsWith("Least error (chosen): λ = ", StringComparison.Ordinal));
    }

    [Fact]
    public void BarsAndSlopesShareAScaleThatIgnoresUnits()
    {
        var rows = Draw();
        Array.ForEach(rows, row => row.Features[0] *= 1000);
        var report = _ml.Regression.Trainers.UniLasso().Fit(_ml.View(rows)).GetUniLassoReport();
        var svg = XElement.Parse(report.ToCoefficientsSvg(new() { MaximumPlottedFeatures = 2 }));
        double Deviation(int slot) => Math.Sqrt(rows.Average(row => Math.Pow(row.Features[slot], 2)) - Math.Pow(
            rows.Average(row => row.Features[slot]), 2));

        // The legend's own bar and circle come last.
        var bars = svg.All("rect").Where(bar => bar.IsStyled(Blue)).SkipLast(1).ToArray();
        var circles = svg.All("ellipse").SkipLast(1);
        var shown = report.Coefficients.Take(2).ToArray();
        AssertProportional(
            [0, .. shown.Select(c => c.Value * Deviation(c.Index)),
                .. shown.Select(c => c.UnivariateSlope * Deviation(c.Index))],
            [bars[0].Number("x"), bars[0].Number("x") + bars[0].Number("width"), bars[1].Number("x"),
                .. circles.Select(circle => circle.Number("cx"))]);
    }

    [Fact]
    public void LongNamesAreShortenedAndKeptApart()
    {
        string[] names = [.. Enumerable.Range(0, Width).Select(slot => $"start {new string('W', 300)} end {slot}")];
        var report = _ml.Regression.Trainers.Lasso(
            new UniLassoRegressionTrainer.Options { Selection = LambdaSelection.Smallest })
            .Fit(_ml.View(Draw(), names)).GetUniLassoReport();

        var labels = XElement.Parse(report.ToCoefficientPathsSvg()).All("text").Where(text => text.Value.Contains('…'))
            .ToArray();

        Assert.Equal(Width, labels.DistinctBy(label => label.Value).Count());
        Assert.All(labels, label => Assert.Matches(@"^start W{1,12}…W{1,12} end \d$", label.Value));
        double[] heights = [.. labels.Select(label => label.Anchor().Y).Order()];
        Assert.All(heights.Zip(heights.Skip(1)), pair => Assert.True(pair.Second - pair.First > 15.9));
    }

    [Fact]
    public void SurvivalCurvesEndAtTheModelsProbabilities()
    {
        var report = _ml.Survival().Trainers.UniLasso().Fit(_ml.View(Draw())).GetUniLassoReport();
        double[] scores = [-6, -4, 0];
        var curves = XElement.Parse(report.ToSurvivalCurvesSvg(new() { SurvivalScores = scores })).All("polyline")
            .Where(line => line.IsStyled("stroke-width:2")).Select(Points).ToArray();

        AssertProportional([-1, .. scores.Select(score => -report.GetSurvivalCurve(score).Probabilities[^1])],
            [curves[0][0].Y, .. curves.Select(curve => curve[^1].Y)]);
        Assert.Contains("Hazard ratio", Markup.Page(report.ToHtml()).Texts("th"));
    }

    [Fact]
    public void EachCandidateSitsAtItsErrorAndSize()
    {
        var board = _ml.Regression.CompareTrainers(_ml.View(Draw()), null, Only(
            new("one", _ml.Formula(x => 2 * x[0])), new("two", _ml.Formula(x => (2 * x[0]) - x[1])),
            new("all", _ml.Formula(x => x.Sum()))));
        var svg = XElement.Parse(board.ToErrorAgainstFeaturesSvg());
        var marks = svg.All("ellipse").Reverse().ToArray();
        var estimates = board.Rows.Select(row => row.PrimaryEstimate!).ToArray();

        AssertProportional([2, 1, 6], marks.Select(mark => mark.Number("cx")));
        AssertProportional(
            [.. estimates.Select(estimate => -estimate.Mean),
                .. estimates.SelectMany(estimate => BarEnds(estimate.Mean, estimate.StandardError!.Value))],
            [.. marks.Select(mark => mark.Number("cy")),
                .. svg.All("polyline").Where(line => line.IsStyled(ErrorBar)).Reverse().SelectMany(Points)
                    .Select(end => end.Y)]);
    }

    [Fact]
    public void CandidatesAtOnePointHaveNumbersApartThatLeadToTheirNames()
    {
        ComparisonCandidate[] twins =
            [.. "abcdef".Select(name => new ComparisonCandidate($"{name}", _ml.Formula(x => x[0])))];
        var board = _ml.Regression.CompareTrainers(_ml.View(Draw()), null, Only(twins));
        var svg = XElement.Parse(board.ToErrorAgainstFeaturesSvg());

        XElement[] bold = [.. svg.All("text").Where(text => text.Attribute("font-weight")?.Value == "700")];
        (double X, double Y)[] beside = [.. bold.Where((_, i) => i % 2 == 0).Select(text => text.Anchor())];
        double[] gaps =
            [.. beside.SelectMany((a, i) => beside.Take(i).Select(b => double.Hypot(a.X - b.X, a.Y - b.Y)))];
        Assert.InRange(gaps.Min(), 14.9, 40);
        Assert.Equal(
            board.Rows.Select((row, i) => $"{i + 1} {row.Name}"),
            bold.Where((_, i) => i % 2 == 1).Select(number => $"{number.Value} {((XElement)number.NextNode!).Value}"));
    }

    [Fact]
    public void TheAccuracyPlotsDrawTheirBinsAndRates()
    {
        var data = _ml.View(Draw(400));
        var regression = _ml.Regression.Trainers.UniLasso().Fit(data).GetUniLassoReport().Accuracy!;
        var binary = _ml.BinaryClassification.Trainers.UniLasso("Event").Fit(data).GetUniLassoReport().Accuracy!;

        XElement[] bins = [.. XElement.Parse(regression.ToPredictedAgainstActualSvg()).All("ellipse")];
        var roc = Points(XElement.Parse(binary.ToRocCurveSvg()).All("polyline").Single(line => line.IsStyled(Blue)));

        AssertProportional(regression.Calibration.Select(bin => bin.Predicted), bins.Select(bin => bin.Number("cx")));
        AssertProportional(regression.Calibration.Select(bin => -bin.Actual), bins.Select(bin => bin.Number("cy")));
        double area = roc.Zip(roc.Skip(1), (a, b) => (b.X - a.X) * (roc[0].Y - (a.Y + b.Y) / 2)).Sum();
        Assert.Equal(binary.Figures[0].Model, area / (roc[^1].X - roc[0].X) / (roc[0].Y - roc[^1].Y), 0.005);
    }

    [Fact]
    public void ACandidateThatDivergedPutsTheErrorsOnALogarithmicAxis()
    {
        var board = _ml.Regression.CompareTrainers(_ml.View(Draw()), null, Only(
            new("one", _ml.Formula(x => x[0])), new("two", _ml.Formula(x => (2 * x[0]) - x[1])),
            new("wild", _ml.Formula(x => 100 * x[0]))));
        var marks = XElement.Parse(board.ToErrorAgainstFeaturesSvg()).All("ellipse").Reverse();

        AssertProportional(
            board.Rows.Select(row => -Math.Log(row.PrimaryEstimate!.Mean)), marks.Select(mark => mark.Number("cy")));
    }

    [Fact]
    public void APathThatDivergesIsDrawnOnlyAsFarAsTheChosenModelStaysVisible()
    {
        var data = _ml.Load("wdbc.csv", 30, DataKind.Boolean);
        var report = _ml.BinaryClassification.Trainers.Lasso(
            new UniLassoBinaryTrainer.Options { NumberOfFolds = 3, NumberOfLambdas = 30, LambdaMinRatio = 1e-6 })
            .Fit(data).GetUniLassoReport();
        var lines = XElement.Parse(report.ToCoefficientPathsSvg()).All("polyline").ToArray();

        double chosen = Points(lines.Single(line => line.IsStyled(Ink) && line.IsStyled("dasharray")))[0].X;
        double[] heights = [.. lines.Where(line => line.IsStyled("stroke-width:2"))
            .Select(line => Points(line).MinBy(point => Math.Abs(point.X - chosen)).Y)];
        Assert.InRange(heights.Max() - heights.Min(), 25, 440);
        Assert.Contains("is left off", report.ToHtml());
    }

    [Theory]
    [InlineData(480)]
    [InlineData(880)]
    public void LegendEntriesDoNotCollide(int width)
    {
        var report = _ml.Regression.Trainers.UniReg().Fit(_ml.Load("diabetes.csv", 10)).GetUniLassoReport();
        var entries = XElement.Parse(report.ToCrossValidationSvg(new() { Width = width })).All("text")
            .Where(text => text.Value.Contains(": λ = ")).ToArray();

        // Running text in a 12-pixel sans-serif font takes about 6 pixels a character.
        static double End(XElement text) => text.Anchor().X + (6 * text.Value.Length);
        Assert.Equal(3, entries.Length);
        Assert.All(entries, entry => Assert.InRange(End(entry), 0, width));
        Assert.All(entries.Zip(entries.Skip(1)),
            pair => Assert.True(
                End(pair.First) < pair.Second.Anchor().X || pair.First.Anchor().Y + 12 < pair.Second.Anchor().Y));
    }

    private static double[] BarEnds(double value, double error) => [error - value, -error - value];

    private static (double X, double Y)[] Points(XElement line) => [.. line.Attribute("points")!.Value.Split(' ', ',')
        .Select(number => double.Parse(number, CultureInfo.InvariantCulture)).Chunk(2)
            .Select(pair => (pair[0], pair[1]))];

    /// <summary>Checks that pixels are a rising linear function of the values, over a visible range.</summary>
    private static void AssertProportional(IEnumerable<double> values, IEnumerable<double> pixels)
    {
        double[] from = [.. values], to = [.. pixels];
        Assert.InRange(to.Max() - to.Min(), 100, 900);
        double scale = (to.Max() - to.Min()) / (from.Max() - from.Min());
        Assert.Equal(
            from.Select(value => to.Min() + ((value - from.Min()) * scale)), to, (a, b) => Math.Abs(a - b) < 1.5);
    }
}
