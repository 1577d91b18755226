using Microsoft.ML.Data;
using static Microsoft.ML.UniLasso.Tests.TrainerCase;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Survival probabilities of stratified models, for known strata and for new ones.</summary>
public sealed class StrataScoringTests
{
    private const string Output = "SurvivalProbability";

    private static readonly double[] s_horizons = [0, 10, 40];
    private static readonly Cohort s_all = Cohort.Draw("strata entry efron", 90, 4, seed: 1);

    // Centre 1 is never fitted.
    private static readonly Cohort s_training = s_all with { Rows = [.. s_all.Rows.Where(row => row.Centre != "1")] };

    [Theory]
    [InlineData(DataKind.String, false)]
    [InlineData(DataKind.String, true)]
    [InlineData(DataKind.Single, false)]
    [InlineData(DataKind.Double, false)]
    [InlineData(DataKind.Int32, false)]
    [InlineData(DataKind.Int64, false)]
    public void EachRowGetsItsStratumsCurveAndANewStratumNaN(DataKind kind, bool asKey)
    {
        IEstimator<ITransformer> convert = asKey
            ? Ml.Transforms.Conversion.MapValueToKey("Centre")
            : Ml.Transforms.Conversion.ConvertType("Centre", outputKind: kind);
        string[] kept = ["Features", "Time", "Event", "Entry", "Centre", "Weight", "Fold"];
        var converter = convert.Append(Ml.Transforms.SelectColumns(kept)).Fit(s_all.View());

        // The cache keeps the converter out of the exported graph.
        IDataView rows = Ml.Data.Cache(converter.Transform(s_all.View()));
        var trainer = Ml.Survival().Trainers.UniLasso(s_training.Options(options => options.Horizons = s_horizons));

        ITransformer loaded = Scoring.Reload(trainer.Fit(converter.Transform(s_training.View())));

        foreach (ITransformer model in new[] { loaded, Ml.Model.SelectUniLassoLambda(loaded, 3) })
        {
            double[] expected = Expected(model.GetUniLassoReport());
            AssertSame(expected, Scoring.Values(model.Transform(rows), Output));
            Assert.All(Scoring.Values(model.Transform(rows), "Score"), score => Assert.True(double.IsFinite(score)));
        }

        AssertSame(Expected(loaded.GetUniLassoReport()), Scoring.Onnx(loaded, rows, Output)[Output]);
    }

    [Fact]
    public void ACurveNeedsAKnownStratum()
    {
        UniLassoReport report = s_training.Fit(UniLassoMethod.UniLasso);

        Assert.Equal(["0", "2"], report.Strata.Order());
        Assert.Null(report.BaselineHazard);
        Assert.Contains("'Centre'", Assert.Throws<InvalidOperationException>(() => report.GetSurvivalCurve(0)).Message);
        Assert.Contains(
            "'1' in 'Centre'", Assert.Throws<ArgumentException>(() => report.GetSurvivalCurve(0, "1")).Message);
    }

    [Fact]
    public void EvaluationGivesNoBrierScoreWhereAStratumIsNew()
    {
        ITransformer model = s_training.Train(UniLassoMethod.UniLasso, options => options.Horizons = [20]);
        SurvivalMetrics Evaluate(Cohort cohort) => Ml.Survival().Evaluate(
            model.Transform(cohort.View()),
            options: new() { StrataColumnName = "Centre", EntryTimeColumnName = "Entry" });

        Assert.InRange(Evaluate(s_training).BrierScores[0], 0.05, 0.25);
        Assert.Equal([double.NaN], Evaluate(s_all).BrierScores);
        Assert.InRange(Evaluate(s_all).HarrellConcordance, 0.6, 0.9);
    }

    [Fact]
    public void CrossValidateFollowsTheModelsStrataAndEntries()
    {
        var trainer = Ml.Survival().Trainers.Lasso(s_all.Options());

        Assert.All(Ml.Survival().CrossValidate(s_all.View(), trainer, numberOfFolds: 2), fold =>
        {
            IDataView scored = fold.ScoredHoldOutSet;
            (Subject Row, float Score)[] rows = [.. scored.GetColumn<float[]>("Features")
                .Select(x => s_all.Rows.Single(row => row.Features.SequenceEqual(x)))
                .Zip(scored.GetColumn<float>("Score"))];
            double expected = (
                from failed in rows
                from other in rows
                where failed.Row.Event && s_all.IsAtRisk(other.Row, failed.Row)
                where !(other.Row.Event && other.Row.Time == failed.Row.Time)
                select (Math.Sign(failed.Score - other.Score) + 1) / 2.0).Average();
            Assert.Equal(expected, fold.Metrics.HarrellConcordance, 1e-12);
        });
    }

    private static double[] Expected(UniLassoReport report) => [.. s_all.Rows.SelectMany(row => s_horizons.Select(
        horizon => row.Centre == "1"
            ? double.NaN
            : report.GetSurvivalCurve(row.Score(report.Path[report.SelectedIndex]), row.Centre).At(horizon)))];

    private static void AssertSame(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Select(double.IsNaN), actual.Select(double.IsNaN));
        Scoring.AssertClose(Array.FindAll(expected, double.IsFinite), Array.FindAll(actual, double.IsFinite));
    }
}
