using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Reporting;
using static System.FormattableString;
using static Microsoft.ML.UniLasso.Tests.Examples;

namespace Microsoft.ML.UniLasso.Tests;

public class PageTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void TheTableGivesEveryCoefficientAndThePageLoadsNothing()
    {
        var report = _ml.Regression.Trainers.UniLasso().Fit(_ml.Load("diabetes.csv", 10)).GetUniLassoReport();
        var page = Markup.Page(report.ToHtml());

        var cells = page.All("tbody").Single().All("tr").Select(row => row.Texts("td"))
            .ToDictionary(row => row[0], row => row[1]);
        Assert.Equal(report.Coefficients.Count, cells.Count);
        Assert.All(report.Coefficients,
            c => Assert.Equal(c.Value, double.Parse(cells[c.Name].Replace('−', '-'), CultureInfo.InvariantCulture),
                1e-3 * Math.Abs(c.Value)));
        Assert.Equal(4, page.All("svg").Count());
        Assert.Equal(report.ToHtml(), Cultures.WithDecimalComma(() => report.ToHtml()));
    }

    [Theory]
    [InlineData("<script>alert(1)</script>", null)]
    [InlineData("\"'><img src=x>&amp;]]>", null)]
    [InlineData("x_{1}^{2} {0} clipPath1", null)]
    [InlineData("年齢 👩‍🔬 عمر", null)]
    [InlineData("a\0b\u202Ec\r\nd\uFFFF", "a\uFFFDb\uFFFDc  d\uFFFD")]
    public void MarkupInANameStaysText(string name, string? cleaned)
    {
        string shown = cleaned ?? name;
        var data = _ml.View(Draw(), name, "b", "c", "d", "e", "lone \uD800");
        var options = new ReportOptions { Title = name };

        var model = Markup.Page(Fit(new(), data).ToHtml(options));
        Assert.Contains(shown, model.Texts("td"));
        Assert.Equal(2, model.Texts("text").Count(text => text == shown));
        Assert.Equal([shown], model.Texts("title"));

        var board = Markup.Page(_ml.Regression.CompareTrainers(data, null, Only(
            new(name, _ml.Formula(x => x.Sum())),
            new("broken", new Spy(_ml.Formula(_ => 0), _ => throw new FormatException(name))))).ToHtml(options));
        Assert.Contains(shown, board.Texts("text"));
        Assert.Subset(board.Texts("td").ToHashSet(), new HashSet<string> { shown, "Failed: " + shown, "lone \uFFFD" });
    }

    [Fact]
    public void TwoHundredFeaturesAreAllInTheTableAndTheLargestInThePlot()
    {
        var random = new Random(5);
        var data = _ml.Data.LoadFromEnumerable([.. Enumerable.Range(0, 400).Select(_ =>
        {
            float[] x = [.. Enumerable.Range(0, 200).Select(_ => random.NextSingle())];
            return new WideRow { Features = x, Label = x.Sum() };
        })]);
        var page = Markup.Page(_ml.Regression.Trainers.Lasso(
            new UniLassoRegressionTrainer.Options { NumberOfFolds = 3 }).Fit(data).GetUniLassoReport().ToHtml());

        Assert.Equal(200, page.All("tbody").Single().All("tr").Count());
        Assert.Contains("Scroll the table to see all 200 rows.", page.Texts("p"));
        Assert.Equal(page.All("tbody").Single().All("tr").Take(25).Select(row => row.Texts("td")[0]),
            page.All("svg").ElementAt(1).Texts("text").Where(text => text.Contains('[')));
    }

    [Fact]
    public void APolishedModelShowsItsPolishAndItsFlips()
    {
        var report = Fit(new() { Polish = true }, _ml.View(DrawWithSuppressor()));
        var page = Markup.Page(report.ToHtml());

        Assert.Equal(["Polished uniLasso regression"], page.Texts("h1"));
        Assert.Equal(2, page.Texts("text").Count(text => text.Contains("the polish")));
        Assert.Equal(report.SignFlips.Select(c => c.Name).Order(),
            page.All("tr").Where(row => row.Texts("td").Contains("flipped")).Select(row => row.Texts("td")[0]).Order());
        Assert.Contains("Sign flipped", page.Texts("text"));
    }

    [Fact]
    public void UniRegShowsLambdaZeroAndItsIntervals()
    {
        var options = new UniLassoRegressionTrainer.Options
        {
            BootstrapIntervals = true,
            NumberOfBootstrapSamples = 40,
            ConfidenceLevel = 0.9
        };
        var page =
            Markup.Page(_ml.Regression.Trainers.UniReg(options).Fit(_ml.View(Draw())).GetUniLassoReport().ToHtml());

        Assert.Contains("no penalty", page.Texts("dd"));
        Assert.Contains("90% interval", page.Texts("th"));
        Assert.Contains("90% interval", page.Texts("text"));
        Assert.Matches(@"^1\.\d+ to 2(\.\d+)?$", page.Texts("td")[2]);
    }

    [Fact]
    public void AnotherPointOfUniRegsPathShowsNoIntervals()
    {
        var options =
            new UniLassoRegressionTrainer.Options { BootstrapIntervals = true, NumberOfBootstrapSamples = 10 };
        var report = _ml.Model.SelectUniLassoLambda(_ml.Regression.Trainers.UniReg(options).Fit(_ml.View(Draw())), 5)
            .GetUniLassoReport();

        Assert.NotEmpty(report.Coefficients);
        Assert.DoesNotContain("% interval", report.ToHtml());
    }

    [Fact]
    public void OneLambdaWithoutCrossValidationHasNoErrorCurve()
    {
        var report = Fit(new() { CrossValidation = CrossValidationScheme.None, Lambdas = [0.1] }, _ml.View(Draw()));

        Assert.Contains("The model was fitted without cross-validation.", Markup.Page(report.ToHtml()).Texts("p"));
        Assert.Contains(
            "CrossValidation", Assert.Throws<InvalidOperationException>(() => report.ToCrossValidationSvg()).Message);
        Assert.Throws<InvalidOperationException>(() => report.ToSurvivalCurvesSvg());
    }

    [Fact]
    public void AnEmptyModelSaysSoWithItsWarnings()
    {
        var rows = Draw();
        Array.ForEach(rows, row => (row.Features, row.Label) = (new float[Width], 3));
        var report = Fit(new(), _ml.View(rows));
        var page = Markup.Page(report.ToHtml());

        Assert.Contains("No feature was selected: every row gets the score 3.", page.Texts("p"));
        Assert.Contains("no feature enters at any λ", page.Texts("dd"));
        Assert.Contains("No feature enters", report.ToCoefficientPathsSvg());
        Assert.NotEmpty(report.Warnings);
        Assert.Equal(report.Warnings, page.Texts("li"));
        Assert.Contains("No feature was selected.", report.ToCoefficientsSvg());
        Assert.Single(Markup.Page(_ml.Survival().Trainers.UniLasso().Fit(_ml.View(rows)).GetUniLassoReport().ToHtml())
            .Texts("text"),
            text => text.StartsWith("Score ", StringComparison.Ordinal));
    }

    [Fact]
    public void AMulticlassPageHasASectionForEachClass()
    {
        var model = _ml.Transforms.Conversion.MapValueToKey("Label", "Kind")
            .Append(_ml.MulticlassClassification.Trainers.UniLasso()).Fit(_ml.View(Draw()));
        var page = Markup.Page(model.GetUniLassoReports().ToHtml());

        Assert.Equal(["Class high", "Class low", "Class middle"], page.Texts("h2").Order());
        Assert.Equal(3, page.All("a").Count());
    }

    [Fact]
    public void APageLeadsWithAccuracyAndSetsCovariatesApart()
    {
        var options =
            new UniLassoBinaryTrainer.Options { LabelColumnName = "Event", Covariates = ["1"], OffsetFeature = "5" };
        var report = _ml.BinaryClassification.Trainers.UniLasso(options).Fit(_ml.View(Draw())).GetUniLassoReport();
        AccuracyFigure auc = report.Accuracy![ComparisonMetric.AreaUnderRocCurve];

        var page = Markup.Page(report.ToHtml());

        Assert.Equal(
            Invariant(
                $"{auc.Model:0.000}|covariates only: {auc.CovariatesOnly:0.000}|no features: {auc.Featureless:0.000}"),
            string.Join('|', page.Texts("dd")[..3]));
        Assert.Equal(
            ["ROC curve", "Calibration"], page.All("svg").Take(2).Select(svg => svg.Attribute("aria-label")!.Value));
        Assert.Equal(
            ["Selected features", "Covariates", "Offset", "The penalty", "Coefficient paths"], page.Texts("h2"));
        Assert.Equal("Features[1]", page.All("tbody").Last().Texts("td")[0]);
        Assert.DoesNotContain("Features[1]", page.Texts("text"));
    }

    [Fact]
    public void EveryFigureIsExplained()
    {
        IDataView data = _ml.View(Draw());
        var board = Markup.Page(_ml.Survival()
            .CompareTrainers(data, null, new() { DefaultCandidates = DefaultCandidates.UniLasso }).ToHtml());
        var model = Markup.Page(Fit(new(), data).ToHtml());

        Assert.Equal(["Harrell's C:", "Uno's C:"], board.Texts("b")[..2]);
        Assert.Equal(["RMSE:", "MAE:", "R²:", "No features:", "Held out:", "Sign flip:"], model.Texts("b"));
    }

    [Fact]
    public void AnotherPointOfThePathShowsNoAccuracy()
    {
        var model = _ml.Regression.Trainers.UniLasso().Fit(_ml.View(Draw()));

        Assert.Contains("RMSE", model.GetUniLassoReport().ToHtml());
        Assert.DoesNotContain("RMSE", _ml.Model.SelectUniLassoLambda(model, 3).GetUniLassoReport().ToHtml());
    }

    [Fact]
    public void AStratifiedModelHasACurveForEachStratumOrSeveralForOne()
    {
        var options = new UniLassoSurvivalTrainer.Options { StrataColumnName = "Kind" };
        var model = _ml.Survival().Trainers.UniLasso(options).Fit(_ml.View(Draw()));
        UniLassoReport report = model.GetUniLassoReport();
        string[] Names(ReportOptions? chosen) =>
            [.. Markup.Page(report.ToHtml(chosen)).Texts("text").Where(text => text.Contains("Kind")).Order()];

        Assert.Equal(["Kind high", "Kind low", "Kind middle"], Names(null));
        Assert.Equal(
            ["Kind low, score 0", "Kind low, score 1"], Names(new() { Stratum = "low", SurvivalScores = [0, 1] }));
        Assert.Throws<ArgumentException>(() => report.ToSurvivalCurvesSvg(new() { Stratum = "other" }));
        Assert.Contains("With strata from 'Kind'", report.ToString());
        Assert.Equal(
            model.EvaluateUniLasso(_ml.View(Draw()), new() { StrataColumnName = "Kind" }).ToString(),
            model.EvaluateUniLasso(_ml.View(Draw())).ToString());
    }

    [Fact]
    public void ALeaderboardWithNoResultStillHasAPage()
    {
        var board = _ml.Regression.CompareTrainers(_ml.View(Draw()), null,
            Only(new ComparisonCandidate("no score", _ml.Transforms.CopyColumns("Copy", "Label"))));
        Assert.Contains(Markup.Page(board.ToHtml()).Texts("td"), cell => cell.Contains("no 'Score' column"));
    }

    [Fact]
    public void SavingReplacesAFileWholeOrNotAtAll()
    {
        using var scratch = new ScratchFolder();
        var report = Fit(new(), _ml.View(Draw()));
        string path = scratch.File("page.html");
        File.WriteAllText(path, "old");

        Assert.Contains(
            "Width", Assert.Throws<ArgumentException>(() => report.SaveHtml(path, new() { Width = 1 })).Message);
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Throws<DirectoryNotFoundException>(() => report.SaveHtml(scratch.File("absent/page.html")));
        Assert.NotNull(
            Record.Exception(() => report.SaveHtml(Directory.CreateDirectory(scratch.File("folder")).FullName)));

        report.SaveHtml(path);
        Assert.Equal(report.ToHtml(), File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(scratch.Path));
    }

    private UniLassoReport Fit(UniLassoRegressionTrainer.Options options, IDataView data) =>
        _ml.Regression.Trainers.UniLasso(options).Fit(data).GetUniLassoReport();

    private sealed class WideRow
    {
        public float Label { get; set; }

        [VectorType(200)] public float[] Features { get; set; } = [];
    }
}
