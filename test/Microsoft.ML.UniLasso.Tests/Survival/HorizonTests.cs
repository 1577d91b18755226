using Microsoft.ML.UniLasso.Persistence;
using static Microsoft.ML.UniLasso.Tests.ExampleReports;

namespace Microsoft.ML.UniLasso.Tests;

public sealed class HorizonTests
{
    [Fact]
    public void AZeroHazardAndAnOverflowingRiskGiveNoNaN()
    {
        // The score is the first feature. The hazard is 0 at time 0, and 0.5 at 20.
        ITransformer model = Transformer(Cox(0, 20, 20));
        IDataView rows = Rows([0, 0, 0], [100, 0, 0], [1e30f, 0, 0], [-1e30f, 0, 0]);
        double[] expected = [1, Math.Exp(-0.5), Math.Exp(-0.5), 1, 0, 0, 1, 0, 0, 1, 1, 1];

        Scoring.AssertClose(expected, Scoring.Values(model.Transform(rows), "SurvivalProbability"), 1e-6);
        Scoring.AssertClose(expected, Scoring.Onnx(model, rows, "SurvivalProbability")["SurvivalProbability"], 1e-6);
    }

    [Fact]
    public void AMissingScoreIsMissingAtEveryHorizon() =>
        Assert.Equal([double.NaN, double.NaN], Scoring.Values(Transformer(Cox(0, 20)).Transform(Rows([float.NaN, 0, 0])), "SurvivalProbability"));

    [Fact]
    public void OneHorizonIsStillAVectorThatKnowsItsTime()
    {
        IDataView scored = Transformer(Cox(0.1)).Transform(Rows([0, 0, 0]));

        Assert.Equal([0.1], HorizonSteps.HorizonsOf(scored.Schema["SurvivalProbability"])!);
        Scoring.AssertClose([Math.Exp(-0.25)], Scoring.Values(scored, "SurvivalProbability"));
    }
}
