using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Reporting;
using static Microsoft.ML.UniLasso.ComparisonMetric;
using static Microsoft.ML.UniLasso.Tests.Examples;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>The accuracy of a model on new rows, against ML.NET's own evaluators.</summary>
public class EvaluationTests
{
    private static readonly Example[] s_rows = Draw(300);

    private readonly MLContext _ml = new(1);

    private IDataView Train => _ml.View(s_rows[..150]);

    private IDataView Test => _ml.View(s_rows[150..]);

    [Fact]
    public void RegressionIsBesideTheTrainingMean()
    {
        var model = _ml.Regression.Trainers.UniLasso().Fit(Train);
        RegressionMetrics expected = _ml.Regression.Evaluate(model.Transform(Test));
        double mean = s_rows[..150].Average(row => row.Label);

        UniLassoAccuracy accuracy = model.EvaluateUniLasso(Test);

        Assert.Equal(expected.RootMeanSquaredError, accuracy[RootMeanSquaredError].Model, 6);
        Assert.Equal(expected.RSquared, accuracy[RSquared].Model, 6);
        Assert.Equal(
            s_rows[150..].Average(row => Math.Abs(row.Label - mean)), accuracy[MeanAbsoluteError].Featureless, 5);
        Assert.StartsWith("Accuracy on 150 rows:", accuracy.ToString());
        Assert.Contains("Actual", Markup.Page(accuracy.ToHtml()).Texts("text"));
        Assert.Throws<InvalidOperationException>(() => accuracy.ToRocCurveSvg());
    }

    [Fact]
    public void ABinaryModelKeepsItsThresholdAndAMarginHasNoLogLoss()
    {
        var options = new UniLassoEvaluationOptions { LabelColumnName = "Event" };
        var trainers = _ml.BinaryClassification.Trainers;
        var model = _ml.BinaryClassification.ChangeModelThreshold(trainers.UniLasso("Event").Fit(Train), 1.5f);
        var expected = _ml.BinaryClassification.Evaluate(model.Transform(Test), "Event");
        double right = model.Transform(Test).GetColumn<bool>("PredictedLabel").Zip(s_rows[150..])
            .Average(row => row.First == row.Second.Event ? 1 : 0);

        UniLassoAccuracy accuracy = model.EvaluateUniLasso(Test, options);
        UniLassoAccuracy margins = trainers.LinearSvm("Event").Fit(Train).EvaluateUniLasso(Test, options);

        Assert.Equal(expected.AreaUnderRocCurve, accuracy[AreaUnderRocCurve].Model, 6);
        Assert.Equal(expected.LogLoss * Math.Log(2), accuracy[LogLoss].Model, 6);
        Assert.Equal(right, accuracy[ComparisonMetric.Accuracy].Model, 12);
        Assert.Equal(double.NaN, margins[LogLoss].Model);
        Assert.Single(Markup.Page(margins.ToHtml()).All("svg"));
    }

    [Theory, InlineData(true), InlineData(false)]
    public void MulticlassFiguresAreThoseOfMLNet(bool isOurs)
    {
        var trainers = _ml.MulticlassClassification.Trainers;
        IEstimator<ITransformer> trainer = isOurs ? trainers.UniLasso() : trainers.LbfgsMaximumEntropy();
        var model = _ml.Transforms.Conversion.MapValueToKey("Label", "Kind").Append(trainer).Fit(Train);
        var expected = _ml.MulticlassClassification.Evaluate(model.Transform(Test));

        UniLassoAccuracy accuracy = model.EvaluateUniLasso(Test);

        Assert.Equal(
            [expected.MicroAccuracy, expected.MacroAccuracy, expected.LogLoss],
            accuracy.Figures.Select(figure => figure.Model),
            (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(expected.ConfusionMatrix.Counts, accuracy.ConfusionMatrix);
        Assert.Subset(
            Markup.Page(accuracy.ToHtml()).Texts("th").ToHashSet(), new HashSet<string> { "Predicted low", "Recall" });
    }

    [Fact]
    public void ClassesAreMatchedByNameWhateverTheKeysOrder()
    {
        var toKey = _ml.Transforms.Conversion.MapValueToKey("Label", "Kind");
        var model = toKey.Append(_ml.MulticlassClassification.Trainers.UniLasso()).Fit(Train);
        IDataView reordered = _ml.View(s_rows[150..].OrderBy(row => row.Kind == s_rows[0].Kind));

        UniLassoAccuracy accuracy = model.LastTransformer.EvaluateUniLasso(toKey.Fit(reordered).Transform(reordered));

        Assert.Equal(model.EvaluateUniLasso(Test).ConfusionMatrix, accuracy.ConfusionMatrix);
    }

    [Fact]
    public void SurvivalConcordanceFollowsTheStrata()
    {
        var model = _ml.Survival().Trainers.UniLasso().Fit(Train);
        var expected = _ml.Survival().Evaluate(model.Transform(Test), options: new() { StrataColumnName = "Kind" });

        UniLassoAccuracy accuracy = model.EvaluateUniLasso(Test, new() { StrataColumnName = "Kind" });

        Assert.Equal(expected.HarrellConcordance, accuracy[HarrellConcordance].Model, 12);
        Assert.Equal(s_rows[150..].Count(row => row.Event), accuracy.EventCount);
        Assert.Contains("High risk", accuracy.ToRiskGroupsSvg());
    }

    [Fact]
    public void RowsWithoutALabelOrScoreAreCountedAndBadInputIsNamed()
    {
        var model = _ml.Regression.Trainers.UniLasso().Fit(Train);
        Example[] rows = Draw(20);
        (rows[0].Label, rows[1].Features[0], rows[2].Weight, rows[3].Weight) = (float.NaN, float.NaN, 0, 3);
        var counted = new UniLassoEvaluationOptions { ExampleWeightColumnName = "Weight", WeightsAreCounts = true };

        UniLassoAccuracy accuracy = model.EvaluateUniLasso(_ml.View(rows), counted);
        rows[5].Weight = -1;

        Assert.Equal((19, 2), (accuracy.RowCount, accuracy.SkippedRowCount));
        string Refusal(Example[] some, UniLassoEvaluationOptions options) =>
            Record.Exception(() => model.EvaluateUniLasso(_ml.View(some), options)).Message;
        Assert.Contains("'Weight' is -1 in row 5", Refusal(rows, counted));
        Assert.Contains("nothing to evaluate", Refusal(rows[..2], new()));
        Assert.Contains("no label column 'Price'", Refusal(rows, new() { LabelColumnName = "Price" }));
    }

    [Fact]
    public void APageTakesTheCallersWarningsAndTables()
    {
        var options =
            new ReportOptions { Warnings = ["Use --counts."], Tables = { new("Columns", ["Name"], [["<id>"]]) } };
        var model = _ml.Regression.Trainers.UniLasso().Fit(Train);
        var board = _ml.Regression.CompareTrainers(Train, null, Beside(DefaultCandidates.UniLasso));

        string[] pages =
            [model.GetUniLassoReport().ToHtml(options), model.EvaluateUniLasso(Test).ToHtml(options),
                board.ToHtml(options)];

        Assert.All(pages.Select(Markup.Page), page =>
        {
            Assert.Equal(["Use --counts."], page.Texts("li"));
            Assert.Equal(("Columns", "<id>"), (page.Texts("h2")[^1], page.Texts("td")[^1]));
        });
        Assert.Throws<ArgumentException>(() => new ReportTable("Columns", ["Name"], [["a", "b"]]));
    }
}
