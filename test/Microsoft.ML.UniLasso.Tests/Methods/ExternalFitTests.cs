namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>Fits in which slopes from elsewhere replace stage 1.</summary>
public class ExternalFitTests : MethodTests
{
    // Those of make.R.
    private static readonly double[] Slopes = [1, -0.5, -0.25, 2, 0.125, -0.125, 0.25, 0.5];
    private static readonly string[] Names = [.. Slopes.Select((_, j) => $"Features[{j}]")];

    [Theory]
    [MemberData(nameof(Families))]
    public void AgreesWithGlmnetByPositionOrNameWhateverTheInterceptsAndScheme(UniLassoFamily family)
    {
        var glmnet = new Glmnet(family, "external");
        foreach (ExternalScores scores in (ExternalScores[])[ExternalScores.FromIndices(Slopes),
            ExternalScores.FromNames(Enumerable.Reverse(Names), Enumerable.Reverse(Slopes), Slopes)])
        {
            foreach (CrossValidationScheme scheme in (CrossValidationScheme[])[CrossValidationScheme.SecondStage,
                CrossValidationScheme.BothStages])
            {
                UniLassoReport report = glmnet.Fit(
                    options => (options.ExternalScores, options.CrossValidation) = (scores, scheme));
                glmnet.AssertAgrees(report.Path);
                Assert.Equal(Slopes, report.UnivariateSlopes);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void AFeatureWithoutAScoreIsLeftOutWithAWarning(UniLassoFamily family)
    {
        Dataset data = Glmnet.Rows(family), others = data.WithFeatures((row, _) => row[1..]);
        UniLassoReport report = data.Fit(
            options => options.ExternalScores = ExternalScores.FromNames(Names[1..], Slopes[1..]));
        Close.Fits(others, others.Fit(options => options.ExternalScores = ExternalScores.FromIndices(Slopes[1..])),
            report, 1e-4, data);
        Assert.Equal([0], report.LeftOutFeatures);
        Assert.Matches(@"Features\[0\].*no score", Assert.Single(report.Warnings));
    }

    [Fact]
    public void AnUnknownNameIsAnError() => Assert.Contains("'age'", Assert.Throws<ArgumentException>(() =>
        Glmnet.Rows(UniLassoFamily.Gaussian)
            .Fit(options => options.ExternalScores = ExternalScores.FromNames(["age"], [1]))).Message);

    [Theory]
    [MemberData(nameof(Families))]
    public void ScoresComputedFromTheSameRowsGiveTheFitWithoutLeaveOneOut(UniLassoFamily family)
    {
        var glmnet = new Glmnet(family, "no-leave-one-out");
        IDataView rows = glmnet.Data.ToDataView();
        ExternalScores scores = glmnet.Data.Trainer(options => options.UnivariateIterations = 2) switch
        {
            UniLassoRegressionTrainer trainer => trainer.ComputeExternalScores(rows),
            UniLassoBinaryTrainer trainer => trainer.ComputeExternalScores(rows),
            UniLassoPoissonTrainer trainer => trainer.ComputeExternalScores(rows),
            var trainer => ((UniLassoSurvivalTrainer)trainer).ComputeExternalScores(rows),
        };
        glmnet.AssertAgrees(glmnet.Fit(options => options.ExternalScores = scores).Path);
    }
}
