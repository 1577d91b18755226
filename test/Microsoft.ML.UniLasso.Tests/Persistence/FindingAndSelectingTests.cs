using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Persistence;
using static Microsoft.ML.UniLasso.Tests.Scoring;
using static Microsoft.ML.UniLasso.Tests.TrainerCase;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class FindingAndSelectingTests
{
    private static ITransformer Copy => Ml.Transforms.CopyColumns("Copy", "Dose").Fit(Patients);

    [Fact]
    public void FindsTheLastReportInNestedChainsAndReadsItOnce()
    {
        ITransformer stock = Ml.Regression.Trainers.LbfgsPoissonRegression("Visits").Fit(Featurized);
        ITransformer model = Reload(Get("binary/unilasso").Model.Append(Copy.Append(Get("regression/lasso").Model).Append(stock)).Append(Copy));

        Assert.Equal(UniLassoMethod.Lasso, model.GetUniLassoReport().Method);
        Assert.Same(model.GetUniLassoReport(), model.GetUniLassoReport());
        Assert.False(Copy.Append(stock).TryGetUniLassoReports(out _));
    }

    [Fact]
    public void AMulticlassModelPointsToItsListOfReports() =>
        Assert.Contains("GetUniLassoReports", Assert.Throws<InvalidOperationException>(Get("multiclass/unilasso").Model.GetUniLassoReport).Message);

    [Theory, MemberData(nameof(TrainerTests.EachTask), MemberType = typeof(TrainerTests))]
    public void WithoutEmbeddingOnlyTheFreshModelHasTheReport(string name)
    {
        ITransformer fresh = Trainer(Ml, name, options => options.EmbedReport = false).Fit(Featurized);
        ITransformer loaded = Reload(fresh);

        Assert.Equal(ReportDump.Of(Get(name).Model), ReportDump.Of(fresh));
        Assert.Equal(Values(Get(name).Scored, "Score"), Values(loaded.Transform(Featurized), "Score"));
        Assert.Contains("EmbedReport", Assert.Throws<InvalidOperationException>(loaded.GetUniLassoReports).Message);
        Assert.False(Reload(Ml.Model.SelectUniLassoLambda(fresh, 0)).TryGetUniLassoReports(out _));
    }

    [Fact]
    public void SelectingKeepsTheChainsTypeScopesAndOtherSteps()
    {
        var model = Patient.Featurizer(Ml)
            .Append(Ml.Transforms.CopyColumns("Label", "Response"), TransformerScope.TrainTest)
            .Append(Ml.Regression.Trainers.UniLasso())
            .Fit(Patients);

        var moved = Ml.Model.SelectUniLassoLambda(model, 0);

        Assert.All(moved.LastTransformer.Model.Weights, weight => Assert.Equal(0, weight));
        Assert.Contains(model.LastTransformer.Model.Weights, weight => weight != 0);
        Assert.Equal(Chains.Flatten(model)[..^1], Chains.Flatten(moved)[..^1]);
        Assert.Equal(model.Count() - 1, moved.GetModelFor(TransformerScope.Scoring).Count());
        Assert.Equal(model.Count(), moved.GetModelFor(TransformerScope.Testing).Count());
        Assert.Equal(0, Reload(moved).GetUniLassoReport().SelectedIndex);
    }

    [Fact]
    public void SelectingKeepsAChangedThreshold()
    {
        var strict = Ml.BinaryClassification.ChangeModelThreshold(Ml.BinaryClassification.Trainers.UniLasso("Relapsed").Fit(Featurized), 1.5f);

        IDataView scored = Ml.Model.SelectUniLassoLambda(strict, report => report.OneStandardErrorIndex).Transform(Featurized);

        Assert.Contains(Values(scored, "Score"), score => score is > 0 and < 1.5);
        Assert.Equal(Values(scored, "Score").Select(score => score > 1.5), scored.GetColumn<bool>("PredictedLabel"));
    }

    [Fact]
    public void SelectingRebuildsHorizonsHoweverTheChainIsNested()
    {
        ITransformer model = Get("survival/unilasso").Model;
        ITransformer flat = new TransformerChain<ITransformer>(Chains.Flatten(model));
        ITransformer predictorAlone = Chains.Flatten(model).First(step => step is IPredictionTransformer<object>);
        IDataView expected = Ml.Model.SelectUniLassoLambda(model, 1).Transform(Patients);

        Assert.Equal(Values(expected, "SurvivalProbability"), Values(Ml.Model.SelectUniLassoLambda(flat, 1).Transform(Patients), "SurvivalProbability"));
        Assert.Equal(Values(expected, "Score"), Values(Ml.Model.SelectUniLassoLambda(predictorAlone, 1).Transform(Featurized), "Score"));
    }

    [Theory, InlineData(-1), InlineData(20)]
    public void APointOffThePathIsRefused(int index) =>
        Assert.Contains("points 0 to", Assert.Throws<ArgumentOutOfRangeException>(() => Ml.Model.SelectUniLassoLambda(Get("binary/unilasso").Model, index)).Message);
}
