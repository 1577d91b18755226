using Microsoft.ML.Data;
using static Microsoft.ML.UniLasso.Tests.TrainerCase;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class SurvivalCrossValidationTests
{
    private static IEstimator<ITransformer> DoseAsRisk => Ml.Transforms.CopyColumns("Score", "Dose");

    [Fact]
    public void FoldsShareOutTheRowsAndTheEventsEvenly()
    {
        IReadOnlyList<SurvivalCrossValidationResult> folds = Ml.Survival().CrossValidate(Patients, DoseAsRisk, 7);
        int[] events = [.. folds.Select(fold => fold.ScoredHoldOutSet.GetColumn<bool>("Event").Count(happened => happened))];

        Assert.Equal(Enumerable.Range(0, 7), folds.Select(fold => fold.Fold));
        Assert.Equal(Rows.Select(row => row.Dose).Order(), folds.SelectMany(Doses).Order());
        Assert.InRange(events.Max() - events.Min(), 0, 1);
    }

    [Fact]
    public void NoHeldOutRowReachesItsFoldsModel()
    {
        IEstimator<ITransformer> memory = Ml.Transforms.Conversion.MapValueToKey("Seen", "Dose").Append(DoseAsRisk);

        Assert.All(Ml.Survival().CrossValidate(Patients, memory), fold => Assert.Equal([0u], fold.ScoredHoldOutSet.GetColumn<uint>("Seen").Distinct()));
    }

    [Fact]
    public void ASamplingKeyStaysInOneFold()
    {
        var folds = Ml.Survival().CrossValidate(Patients, DoseAsRisk, 3, samplingKeyColumnName: "Ward");

        Assert.All(folds, fold => Assert.Single(fold.ScoredHoldOutSet.GetColumn<string>("Ward").Distinct()));
        Assert.Contains("'Ward'", Assert.Throws<ArgumentOutOfRangeException>(
            () => Ml.Survival().CrossValidate(Patients, DoseAsRisk, 4, samplingKeyColumnName: "Ward")).Message);
    }

    [Fact]
    public void TheSeedFixesTheFolds()
    {
        static float[] FirstFold(int? seed) => [.. Doses(Ml.Survival().CrossValidate(Patients, DoseAsRisk, seed: seed)[0])];

        Assert.Equal(FirstFold(1), FirstFold(null));
        Assert.NotEqual(FirstFold(1), FirstFold(2));
    }

    [Fact]
    public void StepsThatAreScopedOutOfScoringStillPrepareTheLabels()
    {
        IEstimator<ITransformer> pipeline = DoseAsRisk.Append(Ml.Transforms.CopyColumns("Days", "Time"), TransformerScope.TrainTest);

        Assert.All(Ml.Survival().CrossValidate(Patients, pipeline, timeColumnName: "Days"), fold => Assert.InRange(fold.Metrics.HarrellConcordance, 0.6, 1));
    }

    private static IEnumerable<float> Doses(SurvivalCrossValidationResult fold) => fold.ScoredHoldOutSet.GetColumn<float>("Dose");
}
