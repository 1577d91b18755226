using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Solver;
using Microsoft.ML.UniLasso.Trainers;
using PolygenicScoreSample;

namespace Microsoft.ML.UniLasso.Genomics.Tests;

public sealed class PackedFitTests : PlinkTest
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 40)];

    /// <summary>The seed draws the data, the family, the method and the options.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void ThePackedStoreGivesTheDenseStoresModel(int seed)
    {
        var random = new Random(seed);
        Simulate(samples: random.Next(150, 400), variants: random.Next(20, 150), seed, leastFrequency: 0.002);
        PlinkData loaded = LoadSimulated(covariates: seed / 3 % 2 == 0 ? [] : null);
        IDataView data = ML.Transforms.Expression("weight", "i => single(1 + i % 3)", "SampleIndex")
            .Fit(loaded).Transform(loaded);
        if (random.Next(2) == 0)
            data = ML.Data.TrainTestSplit(data, testFraction: 0.2).TrainSet;
        string common = loaded.Layout.Variants[Array.IndexOf(loaded.Layout.Means, loaded.Layout.Means.Max())].SlotName;
        TrainingRequest request = DrawRequest(seed, random, SlotNames(loaded), common);

        UniLassoReport packed = Training.Fit(data, request)[0];
        IDataView hidden = ML.Transforms.DropColumns("SampleIndex").Fit(data).Transform(data);
        UniLassoReport dense = Training.Fit(hidden, request)[0];

        Assert.DoesNotContain(packed.WarningDetails, warning => warning.Kind == UniLassoWarningKind.GenotypesUnpacked);
        Assert.Contains(dense.WarningDetails, warning => warning.Kind == UniLassoWarningKind.GenotypesUnpacked);
        Assert.Equal(dense.LeftOutFeatures, packed.LeftOutFeatures);
        AssertClose(dense.UnivariateSlopes, packed.UnivariateSlopes, 1e-5 * dense.UnivariateSlopes.Max(Math.Abs));
        AssertClose(dense.UnivariateIntercepts, packed.UnivariateIntercepts, 1e-5);
        AssertClose(dense.Path.Select(p => Math.Log(p.Lambda)), packed.Path.Select(p => Math.Log(p.Lambda)), 1e-4);
        AssertClose(Errors(dense), Errors(packed), 1e-3 * Errors(dense).Min());
        float[][] rows = Rows(data);
        AssertClose(Scores(dense), Scores(packed), 1e-3);
        Assert.Contains(packed.Path[^1].Coefficients, coefficient => coefficient.Role == CoefficientRole.Selected);

        IEnumerable<double> Errors(UniLassoReport report) => report.Path.Select(point => point.CrossValidationError);

        IEnumerable<double> Scores(UniLassoReport report) => [.. report.Path.SelectMany(
            point => rows.Select(row => point.Intercept + point.Coefficients.Sum(c => c.Value * row[c.Index])))];
    }

    [Fact]
    public void PolishedAndMulticlassFitsAreTheDenseStoresToo()
    {
        Simulate(samples: 301, variants: 40);
        PlinkData loaded = LoadSimulated();
        IDataView data = ML.Transforms.Expression("band", "y => y < -0.5 ? 0 : y < 0.5 ? 1 : 2", "trait")
            .Append(ML.Transforms.Conversion.MapValueToKey("Label", "band")).Fit(loaded).Transform(loaded);
        IDataView hidden = ML.Transforms.DropColumns("SampleIndex").Fit(data).Transform(data);
        var polish = new UniLassoRegressionTrainer.Options { LabelColumnName = "trait", Polish = true };

        AssertSame(ML.Regression.Trainers.UniLasso(polish), view => view.GetColumn<float>("Score"));
        AssertSame(
            ML.MulticlassClassification.Trainers.UniLasso(),
            view => view.GetColumn<float[]>("Score").SelectMany(scores => scores));

        void AssertSame(IEstimator<ITransformer> trainer, Func<IDataView, IEnumerable<float>> read)
        {
            double[] Scores(IDataView training) => [.. read(trainer.Fit(training).Transform(data))];
            AssertClose(Scores(hidden), Scores(data), 1e-3);
        }
    }

    [Fact]
    public void TheModelDoesNotDependOnTheThreads()
    {
        Simulate(samples: 20_000, variants: 400);
        PlinkData data = LoadSimulated();

        Assert.Equal(Fit(threads: 1), Fit(threads: 3));

        double[] Fit(int threads) => [.. ML.Regression.Trainers.Lasso(new UniLassoRegressionTrainer.Options
        {
            LabelColumnName = "trait",
            Lambdas = [0.01, 0.001],
            ValidationColumnName = "validation",
            NumberOfThreads = threads,
        }).Fit(data).GetUniLassoReport().Path.SelectMany(point => point.Coefficients.Select(c => c.Value))];
    }

    [Fact]
    public void ByDefaultFoldsAreHonestCovariatesAreFreeAndThePathEndsEarly()
    {
        Simulate(samples: 500, variants: 1000);

        UniLassoReport report = ML.Regression.Trainers.UniLasso("trait").Fit(LoadSimulated()).GetUniLassoReport();

        Assert.Equal(CrossValidationScheme.BothStages, report.CrossValidation);
        Assert.Equal(["age", "sex", "PC1", "PC2"], report.Path[0].Coefficients.Select(coefficient => coefficient.Name));
        Assert.InRange(report.Path.Count, report.MinimumErrorIndex + 2, 99);
    }

    [Fact]
    public void CachesAndShufflesKeepTheGenotypesPacked()
    {
        Simulate(samples: 200, variants: 50);
        IDataView data = ML.Data.ShuffleRows(ML.Data.Cache(LoadSimulated()), seed: 1);
        IEstimator<ITransformer> pipeline =
            ML.Transforms.CopyColumns("Label", "trait").AppendCacheCheckpoint(ML).Append(Trainer(memoryBudget: 1000));

        Assert.All(
            ML.Regression.CrossValidate(data, pipeline, numberOfFolds: 2),
            fold => Assert.InRange(fold.Metrics.RSquared, 0.2, 1));
    }

    [Fact]
    public void AStepThatHidesTheSourceIsAnErrorWhereTheCopyWouldNotFit()
    {
        Simulate(samples: 200, variants: 50);
        IEstimator<ITransformer> steps =
            ML.Transforms.CopyColumns("Label", "trait").Append(ML.Transforms.NormalizeMinMax("Features"));

        AssertRefuses(() => steps.Append(Trainer(memoryBudget: 40_000)).Fit(LoadSimulated()), "hides", "MemoryBudget");
        UniLassoReport report = steps.Append(Trainer(memoryBudget: null)).Fit(LoadSimulated()).GetUniLassoReport();
        Assert.Contains(report.WarningDetails, warning => warning.Kind == UniLassoWarningKind.GenotypesUnpacked);
        Assert.Equal(4, report.Covariates.Count);
    }

    [Fact]
    public void RepeatedSamplesAreRefused()
    {
        Simulate(samples: 50, variants: 10);
        IDataView data = ML.Data.BootstrapSample(LoadSimulated());

        AssertRefuses(() => ML.Regression.Trainers.Lasso("trait").Fit(data), "repeats samples");
    }

    [Theory]
    [InlineData(UniLassoStage.UnivariateFits)]
    [InlineData(UniLassoStage.Path)]
    public void AFitReportsProgressAndCanBeCancelled(UniLassoStage stage)
    {
        Simulate(samples: 300, variants: 200);
        using var cancellation = new CancellationTokenSource();
        var options = new UniLassoRegressionTrainer.Options
        {
            LabelColumnName = "trait",
            CancellationToken = cancellation.Token,
            Progress = new CancelDuring(stage, cancellation),
        };

        Assert.Throws<OperationCanceledException>(() => ML.Regression.Trainers.UniLasso(options).Fit(LoadSimulated()));
    }

    [Plink2Fact]
    public void SlopesHaveTheSignsOfPlink2sGlm()
    {
        // plink2 drops a sample with a missing genotype, which could turn a slope near 0.
        new SimulatedBiobank(samples: 600, variants: 150, causalVariants: 5) { MissingRate = 0 }.Write(PathOf("sim"));
        Plink2.Run(Folder, "--bfile sim --pheno sim.pheno --pheno-name trait,disease --covar sim.covar "
            + "--covar-name age,sex,PC1,PC2 --glm no-firth --out g");
        PlinkData data = LoadSimulated();

        AssertSigns("g.trait.glm.linear", ML.Regression.Trainers.UniLasso("trait").Fit(data));
        AssertSigns("g.disease.glm.logistic", ML.BinaryClassification.Trainers.UniLasso("disease").Fit(data));

        void AssertSigns(string file, ITransformer model)
        {
            var theirs = SummaryStatistics.Load(PathOf(file), data);
            IEnumerable<double> ours = model.GetUniLassoReport().UnivariateSlopes.Skip(data.Covariates.Count);
            Assert.Equal(150, theirs.MatchedCount);
            Assert.InRange(theirs.SwappedCount, 1, 149);
            Assert.Equal(theirs.Scores.Slopes.Select(Math.Sign), ours.Select(Math.Sign));
        }
    }

    private static TrainingRequest DrawRequest(int seed, Random random, string[] slots, string commonVariant)
    {
        bool Chance(double probability) => random.NextDouble() < probability;
        var options = new UniLassoRegressionTrainer.Options
        {
            NumberOfFolds = 3,
            NumberOfLambdas = 12,
            LambdaMinRatio = 0.1,
            EarlyStopping = false,
            ConvergenceTolerance = 1e-9,
            CrossValidation = Chance(0.3) ? CrossValidationScheme.SecondStage : CrossValidationScheme.Automatic,
            ValidationColumnName = Chance(0.3) ? "validation" : null,
            ExampleWeightColumnName = Chance(0.4) ? "weight" : null,
            LeaveOneOut = Chance(0.85),
            UnivariateRidge = Chance(0.2) ? 0.01 : 0,
            L1Ratio = Chance(0.15) ? 0.5 : 1,
            Covariates = Chance(0.2) ? [commonVariant] : null,
            OffsetFeature = Chance(0.3) && slots.Contains("PC1") ? "PC1" : null,
        };
        options.WeightsAreCounts = options.ExampleWeightColumnName is not null && Chance(0.5);
        UniLassoMethod method = seed / 6 % 3 == 2 ? UniLassoMethod.Lasso : UniLassoMethod.UniLasso;
        if (method == UniLassoMethod.UniLasso && Chance(0.15))
            options.ExternalScores = ExternalScores.FromIndices(slots.Select(_ => random.NextDouble() - 0.5));

        (UniLassoFamily family, string label) = (seed % 3) switch
        {
            _ when seed >= 36 => (UniLassoFamily.Poisson, "weight"),
            0 => (UniLassoFamily.Gaussian, "trait"),
            1 => (UniLassoFamily.Binomial, "disease"),
            _ => (UniLassoFamily.Cox, "time"),
        };
        return new TrainingRequest(family, method, options, label)
        {
            EventColumnName = family == UniLassoFamily.Cox ? "event" : null,
            Limits = Chance(0.25) ? new SolverLimits { LargestFactor = 3, SharedPassValues = 0 } : new SolverLimits(),
        };
    }

    private UniLassoRegressionTrainer Trainer(long? memoryBudget) =>
        ML.Regression.Trainers.UniLasso(new UniLassoRegressionTrainer.Options { MemoryBudget = memoryBudget });

    private sealed class CancelDuring(UniLassoStage stage, CancellationTokenSource source) : IProgress<UniLassoProgress>
    {
        public void Report(UniLassoProgress value)
        {
            if (value.Stage == stage && value.Completed > 0)
                source.Cancel();
        }
    }
}
