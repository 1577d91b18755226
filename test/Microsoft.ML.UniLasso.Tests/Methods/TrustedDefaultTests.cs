using MathNet.Numerics.Distributions;
using Kind = Microsoft.ML.UniLasso.UniLassoWarningKind;

namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>Default fits on data that the paper's method, taken literally, gets wrong.</summary>
public class TrustedDefaultTests : MethodTests
{
    [Fact]
    public void BothStagesRunsWhereverTheSecondStageAloneWouldFlatter()
    {
        CrossValidationScheme Scheme(int features, Action<UniLassoOptions> configure) =>
            Simulate(1, 30, features).WithFolds(6).Fit(options =>
            {
                (options.NumberOfLambdas, options.FoldColumnName) = (3, null);
                configure(options);
            }).CrossValidation;

        Assert.Equal(CrossValidationScheme.SecondStage, Scheme(299, _ => { }));
        Assert.Equal(CrossValidationScheme.BothStages, Scheme(300, _ => { }));
        Assert.Equal(CrossValidationScheme.BothStages, Scheme(5, options => options.SamplingKeyColumnName = "Fold"));
        Assert.Equal(CrossValidationScheme.BothStages, Scheme(5, options => options.Polish = true));
        Assert.Equal(CrossValidationScheme.BothStages, Scheme(5, options => options.AutoPolish = true));
    }

    [Theory]
    [InlineData(Route.Dense)]
    [InlineData(Route.Sparse)]
    public void BothStagesRunsOnManyRareFeatures(Route route)
    {
        CrossValidationScheme Scheme(double density) => Draw.Data(UniLassoFamily.Gaussian, 300, 200, seed: 1, density)
            .Fit(route, options => options.NumberOfLambdas = 3).CrossValidation;

        Assert.Equal(
            (CrossValidationScheme.BothStages, CrossValidationScheme.SecondStage), (Scheme(0.02), Scheme(0.2)));
    }

    [Theory]
    [InlineData(UniLassoFamily.Binomial)]
    [InlineData(UniLassoFamily.Cox)]
    public void BothStagesRunsWhereEventsAreFewBesideTheFeatures(UniLassoFamily family)
    {
        CrossValidationScheme Scheme(int rowsPerEvent, int features, double density)
        {
            Dataset data = Draw.Data(family, 600, features, seed: 1, density);
            bool[] events = [.. data.Y.Select((_, row) => row / 4 % rowsPerEvent == 0)];
            data = family == UniLassoFamily.Cox
                ? data with { Events = events }
                : data with { Y = Array.ConvertAll(events, isEvent => isEvent ? 1f : 0) };
            return data.Fit(options => options.NumberOfLambdas = 3).CrossValidation;
        }

        Assert.Equal(CrossValidationScheme.BothStages, Scheme(15, 50, density: 0.02));
        Assert.Equal(CrossValidationScheme.BothStages, Scheme(15, 450, density: 1));
        Assert.Equal(CrossValidationScheme.SecondStage, Scheme(15, 50, density: 1));
        Assert.Equal(CrossValidationScheme.SecondStage, Scheme(2, 100, density: 0.02));
    }

    [Fact]
    public void NoiseInGroupsIsQuotedAtItsVariance()
    {
        double ratio = Enumerable.Range(1, 6).Average(seed =>
        {
            Dataset patients = Simulate(seed, 40, 150);
            int[] ofRow = [.. Enumerable.Range(0, 200).Select(row => row / 5)];
            Dataset data = patients.Take(ofRow) with { Folds = ofRow };
            UniLassoReport report =
                data.Fit(options => (options.FoldColumnName, options.SamplingKeyColumnName) = (null, "Fold"));
            return report.Accuracy![ComparisonMetric.MeanSquaredError].Model / patients.Y.Average(y => y * y);
        });
        Assert.InRange(ratio, 0.85, 1.15);
    }

    [Fact]
    public void APolishOfExternalScoresDoesNotSeeTheHeldOutLabels()
    {
        Dataset data = Simulate(3, 60, 400);
        var scores = ExternalScores.FromIndices(Enumerable.Repeat(1.0, 400));
        UniLassoReport report = data.Fit(
            options => (options.ExternalScores, options.Polish, options.Lambdas) = (scores, true, [0.02]));
        Assert.InRange(report.Path[report.SelectedIndex].CrossValidationError, 1, 4);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void ASuppressorBringsAWarningAndAutoPolishMendsIt(UniLassoFamily family)
    {
        // The second feature rises with the label alone, but given the first it falls.
        Dataset data = Relabel(Simulate(1, 6000, 6), family, x => 0.4 * x[0] - x[1])
            .WithFeatures((x, _) => [x[0] - 0.4f * x[1], x[0] + 0.1f * x[1], .. x[2..]]);
        UniLassoReport plain = data.Fit(Route.Dense), polished = data.Fit(options => options.AutoPolish = true);
        UniLassoWarning warning = plain.Warning(Kind.SignConstraintCostly)!;
        PolishDecision decision = polished.PolishDecision!;

        Assert.Empty(plain.SignFlips);
        Assert.Contains("AutoPolish", warning.Advice, StringComparison.Ordinal);
        Assert.Equal(plain.Path[plain.SelectedIndex].CrossValidationError, warning.Figures["error"]);
        Assert.True(decision.IsPolished && polished.Unpolished is not null);
        Assert.Equal([1], polished.SignFlips.Select(flip => flip.Index).Where(index => index < 2));
        double gain = decision.ErrorWithoutPolish - decision.ErrorWithPolish;
        Assert.InRange((warning.Figures["error"] - warning.Figures["errorWithFreeSigns"]) / gain, 0.7, 1.3);
        Assert.NotNull(data.Fit(Route.Sparse).Warning(Kind.SignConstraintCostly));
        Assert.Null(data.Fit(options => options.CheckSignConstraint = false).Warning(Kind.SignConstraintCostly));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void WhereTheSignsAreRightThereIsNoWarningAndSeldomAPolish(UniLassoFamily family)
    {
        Dataset[] draws = [.. Enumerable.Range(1, 5)
            .Select(seed => Relabel(Simulate(seed, 100 + 50 * seed, 20), family, x => 0.6 * x[0] - 0.5 * x[1]))];
        UniLassoReport[] unpolished = [.. draws.Select(data => data.Fit(options => options.AutoPolish = true))
            .Where(report => !report.PolishDecision!.IsPolished)];

        Assert.All(draws, data => Assert.Null(data.Fit().Warning(Kind.SignConstraintCostly)));
        Assert.InRange(unpolished.Length, 4, 5);
        Assert.All(unpolished, report => Assert.True(report.Unpolished is null && !report.Path[^1].IsPolish));
    }

    [Theory]
    [InlineData(UniLassoFamily.Binomial, Route.Dense)]
    [InlineData(UniLassoFamily.Binomial, Route.Sparse)]
    [InlineData(UniLassoFamily.Poisson, Route.Dense)]
    public void TheSlopesOfARareOutcomeAreThoseOfMaximumLikelihood(UniLassoFamily family, Route route)
    {
        Dataset data = Relabel(Simulate(1, 30_000, 3), family, x => -7 + x[0] + 0.7 * x[1] - 0.5 * x[2]);
        UniLassoReport report = data.Fit(route, options => options.NumberOfLambdas = 1);
        Plain plain = data.Plain();
        Close.All(
            Enumerable.Range(0, 3).Select(j => plain.Univariate(data.Column(j), steps: 15).Slope),
            report.UnivariateSlopes,
            relative: 1e-3);
    }

    [Theory]
    [InlineData(UniLassoFamily.Binomial, false)]
    [InlineData(UniLassoFamily.Binomial, true)]
    [InlineData(UniLassoFamily.Poisson, false)]
    [InlineData(UniLassoFamily.Cox, false)]
    [InlineData(UniLassoFamily.Cox, true)]
    public void ADummyWithoutEventsIsNamedAsUnbounded(UniLassoFamily family, bool hasCovariate)
    {
        Dataset plain = Draw.Data(family, 200, 6, seed: 2);
        Dataset data = plain.WithFeature(5, row => row % 3 == 0 && !(plain.Events?[row] ?? plain.Y[row] > 0) ? 1 : 0);
        foreach (UniLassoMethod method in Enum.GetValues<UniLassoMethod>())
        {
            UniLassoReport report = data.Fit(options => options.Covariates = hasCovariate ? ["0"] : null, method);
            Assert.Equal([5], report.Warning(Kind.UnboundedCoefficients)?.Features);
        }
    }

    [Fact]
    public void FeaturesThatSeparateOnlyTogetherAreNamedAsUnbounded()
    {
        // Where exactly one of two dummies is 1, it decides the class.
        float[][] x = [.. Enumerable.Range(0, 200).Select(row => new float[] { row % 2, row / 2 % 2 })];
        float[] y = [.. x.Select((dummies, row) => dummies[0] == dummies[1] ? row / 4 % 2 : dummies[0])];
        UniLassoReport report = new Dataset(UniLassoFamily.Binomial, x, y).Fit(method: UniLassoMethod.UniReg);
        Assert.Equal([0, 1], report.Warning(Kind.UnboundedCoefficients)?.Features.Order());
    }

    [Fact]
    public void AFewHugeCountsDoNotWreckAPoissonFit()
    {
        static Dataset Counts(int seed, int rows) =>
            Relabel(Simulate(seed, rows, 50), UniLassoFamily.Poisson, x => 1.8 * x[0] - 2 * x[1] + 1.4 * x[3]);

        Dataset test = Counts(0, 500);
        UniLassoReport[] reports = [.. Enumerable.Range(1, 5).Select(seed => Counts(seed, 200).Fit())];
        double Deviance(UniLassoReport report) => ByHand.Deviance(test, test.Scores(report));
        double lasso = Enumerable.Range(1, 5)
            .Average(seed => Deviance(Counts(seed, 200).Fit(method: UniLassoMethod.Lasso)));
        Assert.InRange(reports.Average(Deviance), 0, lasso);
        Assert.All(
            reports, report => Assert.Equal([Kind.LeaveOneOutTooNoisy], report.WarningDetails.Select(w => w.Kind)));
    }

    [Fact]
    public void ThePartsOfATotalAreNamedAsALeak()
    {
        UniLassoReport report = Simulate(1, 100, 5, x => 2 * x[3] + x[1], noise: 0).Fit();
        Assert.Equal([3, 1], report.Warning(Kind.PossibleLeak)?.Features);
    }

    [Theory]
    [InlineData(UniLassoFamily.Binomial)]
    [InlineData(UniLassoFamily.Cox)]
    public void ACauseThatOnlyTheDeadHaveIsNamedAsALeak(UniLassoFamily family)
    {
        Dataset plain = Draw.Data(family, 200, 6, seed: 3);
        float Cause(int row, int level) => (plain.Events?[row] ?? plain.Y[row] > 0) && row % 2 == level ? 1 : 0;
        UniLassoReport report = plain.WithFeatures((x, row) => [.. x, Cause(row, 0), Cause(row, 1)]).Fit();

        Assert.Equal([6, 7], report.Warning(Kind.PossibleLeak)?.Features.Order());
        Assert.Null(plain.Fit().Warning(Kind.PossibleLeak));
    }

    [Fact]
    public void FeaturesOfPureNoiseSeldomComeWithoutAWarning()
    {
        UniLassoReport[] withFeatures = [.. Enumerable.Range(1, 20)
            .Select(seed => Simulate(seed, 60, 30).Fit())
            .Where(report => report.Coefficients.Count > 0)];
        Assert.NotEmpty(withFeatures);
        Assert.InRange(withFeatures.Count(report => report.Warning(Kind.NoClearSignal) is null), 0, 3);
    }

    [Fact]
    public void AModelThatIsWorseThanNoneSaysSo()
    {
        UniLassoReport report = Simulate(1, 40, 30).Fit(options => options.Lambdas = [0], UniLassoMethod.Lasso);
        Assert.NotNull(report.Warning(Kind.WorseThanFeatureless));
    }

    /// <summary>The same features, with labels drawn from a family at the given scores.</summary>
    [Theory]
    [InlineData(1), InlineData(2), InlineData(3)]
    public void APolishOfNearlyDependentColumnsIsTheSameOnTheirMoments(int seed)
    {
        // Ten copies of one feature, each of which differs from it in a few rows.
        Dataset data = Simulate(seed, 6000, 12, x => x[0] - 0.5 * x[1] + 0.3 * x[2]).WithFeatures((x, row) =>
        [
            x[0] + x[1], x[0] + 0.8f * x[1], .. x[2..].Select((own, k) => x[2] + (row % (300 + 41 * k) == 0 ? own : 0)),
        ]).WithFolds(10);
        double[] Errors(Route route) => [.. data
            .Fit(route, options => (options.Polish, options.PolishLambdas) = (true, [0.1, 0.01, 0.001]))
            .Path.Where(point => point.IsPolish).Select(point => point.CrossValidationError)];

        Close.All(Errors(Route.Dense), Errors(Route.MomentRows), relative: 2e-3);
    }

    [Fact]
    public void SpectraBringTheWarningThoughTheyAreWideAndNoiseDoesNot()
    {
        // Every wavelength is mostly the sample's baseline, which only a difference of two takes out.
        Dataset noise = Simulate(1, 60, 300);
        Dataset spectra = Simulate(2, 60, 300, x => 2 * x[1]).WithFeatures((x, _) =>
            [.. x.Select((own, band) => 5 * x[0] + x[1] * MathF.Sin(band / 50f) + 0.05f * own)]);

        Assert.NotNull(spectra.Fit().Warning(Kind.SignConstraintCostly));
        Assert.Null(noise.Fit().Warning(Kind.SignConstraintCostly));
    }

    [Fact]
    public void TheCrossValidatedAucOfAYesNoFeatureIsItsOwn()
    {
        // Four rows in five agree with the feature, so its AUC is 0.8.
        float[] labels = [.. Enumerable.Range(0, 400).Select(row => (float)(row % 2))];
        float[][] feature = [.. labels.Select((label, row) => new[] { row % 10 < 2 ? 1 - label : label })];
        UniLassoReport report = new Dataset(UniLassoFamily.Binomial, feature, labels)
            .Fit(options => options.Metric = CrossValidationMetric.AreaUnderRocCurve);

        Assert.Equal(0.2, report.Path[report.SelectedIndex].CrossValidationError, 0.01);
    }

    private static Dataset Relabel(Dataset data, UniLassoFamily family, Func<float[], double> score)
    {
        var random = new Random(data.RowCount);
        float[] labels = [.. data.X.Select(score).Select(eta => (float)(family switch
        {
            UniLassoFamily.Gaussian => Normal.Sample(random, eta, 1),
            UniLassoFamily.Binomial => Bernoulli.Sample(random, 1 / (1 + Math.Exp(-eta))),
            UniLassoFamily.Poisson => Poisson.Sample(random, Math.Exp(eta)),
            _ => Exponential.Sample(random, Math.Exp(eta)),
        }))];
        bool[]? events = family == UniLassoFamily.Cox ? [.. labels.Select(_ => random.Next(5) > 0)] : null;
        return data with { Family = family, Y = labels, Events = events };
    }
}
