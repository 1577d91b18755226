using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Persistence;
using static Microsoft.ML.UniLasso.Tests.Scoring;
using static Microsoft.ML.UniLasso.Tests.TrainerCase;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class MulticlassTests
{
    [Theory, InlineData("multiclass/unilasso"), InlineData("multiclass/lasso")]
    public void ClassesKeepTheirNames(string name)
    {
        ITransformer model = Ml.Model.SelectUniLassoLambda(Reload(Get(name).Model), report => report.SelectedIndex);
        IDataView scored = model.Transform(Patients);
        string?[] classes = [.. model.GetUniLassoReports().Select(report => report.ClassName)];
        VBuffer<ReadOnlyMemory<char>> slots = default;
        scored.Schema["Score"].GetSlotNames(ref slots);

        Assert.Equal(Rows.Select(row => row.Stage).Distinct(), classes);
        Assert.Equal(classes, slots.DenseValues().Select(slot => slot.ToString()));
        Assert.Equal(
            scored.GetColumn<uint>("PredictedLabel").Select(key => classes[key - 1]),
            Ml.Transforms.Conversion.MapKeyToValue("PredictedLabel").Fit(scored).Transform(scored).GetColumn<string>("PredictedLabel"));
    }

    [Fact]
    public void KeyValuesNeedNotBeText()
    {
        ITransformer model = Ml.Transforms.Conversion.MapValueToKey("Label", "Relapsed")
            .Append(Ml.MulticlassClassification.Trainers.UniLasso())
            .Append(Ml.Transforms.Conversion.MapKeyToValue("PredictedLabel"))
            .Fit(Featurized);

        IEnumerable<bool> predicted = Reload(model).Transform(Featurized).GetColumn<bool>("PredictedLabel");

        Assert.InRange(predicted.Zip(Rows).Count(pair => pair.First == pair.Second.Relapsed), 0.75 * Rows.Length, Rows.Length);
    }

    [Fact]
    public void StockOneVersusAllOverTheBinaryTrainerGivesTheSameScores()
    {
        // Fixed folds, since the two stratify differently.
        var binary = Ml.BinaryClassification.Trainers.UniLasso(new UniLassoBinaryTrainer.Options { LabelColumnName = "Class", FoldColumnName = "Ward" });
        var stock = Ml.MulticlassClassification.Trainers.OneVersusAll(binary, "Class").Fit(Featurized);
        var ours = Ml.MulticlassClassification.Trainers.UniLasso(
            new UniLassoMulticlassTrainer.Options { LabelColumnName = "Class", FoldColumnName = "Ward" }).Fit(Featurized);

        AssertClose(Values(ours.Transform(Featurized), "Score"), Values(Reload(stock).Transform(Featurized), "Score"), 1e-3);
        Assert.Contains("OneVersusAll", Assert.Throws<InvalidOperationException>(stock.GetUniLassoReports).Message);
    }

    [Fact]
    public void LogOddsStayLogOddsAtAnotherLambda()
    {
        ITransformer fitted = Ml.MulticlassClassification.Trainers.UniLasso(
            new UniLassoMulticlassTrainer.Options { LabelColumnName = "Class", UseProbabilities = false }).Fit(Featurized);
        ITransformer model = Ml.Model.SelectUniLassoLambda(Reload(fitted), report => report.OneStandardErrorIndex);
        double[][] byClass = [.. model.GetUniLassoReports().Select(report => Expected([report], Featurized, "Score"))];

        AssertClose([.. Enumerable.Range(0, Rows.Length).SelectMany(row => byClass.Select(scores => scores[row]))], Values(model.Transform(Featurized), "Score"));
    }

    [Theory]
    [InlineData(-14, -12, -13, true, true)]
    [InlineData(12, 14, 13, true, true)]
    [InlineData(-1e30, 1e30, 5, true, true)]
    [InlineData(-102, -100, -101, true, false)]
    [InlineData(-3000, -1000, -2000, false, false)]
    [InlineData(-3e30, -1e30, -2e30, false, false)]
    [InlineData(100, 300, 200, false, false)]
    public void ExtremeRowsStayFiniteAndLogOddsAlwaysFindTheBestClass(float first, float best, float third, bool probabilitiesSuffice, bool alsoInOnnx)
    {
        IDataView row = Ml.Data.LoadFromEnumerable([new ClassScores { Features = [first, best, third] }]);
        foreach (bool useProbabilities in new[] { true, false })
        {
            ITransformer model = FeaturesAsClassScores(row.Schema, useProbabilities);
            Dictionary<string, double[]> onnx = Onnx(model, row, "Score", "PredictedLabel");
            double label = Values(model.Transform(row), "PredictedLabel")[0], onnxLabel = onnx["PredictedLabel"][0];

            Assert.All(Values(model.Transform(row), "Score").Concat(onnx["Score"]), score => Assert.True(double.IsFinite(score)));
            Assert.Contains(label, probabilitiesSuffice || !useProbabilities ? [2] : new double[] { 1, 2, 3 });
            Assert.Contains(onnxLabel, alsoInOnnx || !useProbabilities ? [2] : new double[] { 1, 2, 3 });
        }
    }

    private static ITransformer FeaturesAsClassScores(DataViewSchema schema, bool useProbabilities)
    {
        var features = new FeatureTable(new FeatureNames("Features", 3, null), new[] { 1.0, 1, 1 }, new double[3]);
        UniLassoReport[] reports = [.. Enumerable.Range(0, 3).Select(slot =>
            new UniLassoReport(features, [new(features, new LinearModel(0, [slot], [1]))], 0) { Family = UniLassoFamily.Binomial })];
        var model = new FittedModel(reports, "Features", (VectorDataViewType)schema["Features"].Type)
        {
            ClassColumn = schema["Label"],
            UseProbabilities = useProbabilities,
        };
        return StockTransformers.Build(model, Ml);
    }

    private sealed class ClassScores
    {
        [VectorType(3)]
        public float[] Features { get; set; } = [];

        [KeyType(3)]
        public uint Label { get; set; }
    }
}
