using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Options that name slots, in a pipeline of ML.NET's own featurizers.</summary>
public class NamedSlotTests
{
    private static readonly MLContext s_ml = new(seed: 0);
    private static readonly IDataView s_rows = s_ml.Data.LoadFromEnumerable(Simulate());

    [Fact]
    public void ASourceColumnMeansAllOfItsSlotsAndNoOthers()
    {
        UniLassoReport report = Fit(Featurize(), options => options.Covariates = ["Region", "Age"]);
        Assert.Equal(
            ["Age", "Region.north", "Region.south", "Region.west", "Region.rare"],
            report.Covariates.Select(slot => report.FeatureNames[slot]));
    }

    [Fact]
    public void AnExposureGivesRatesAndTheModelScoresExpectedCounts()
    {
        var model = Featurize().Append(Trainer(options => options.OffsetFeature = "LogYears")).Fit(s_rows);
        UniLassoReport report = model.GetUniLassoReport();

        Assert.InRange(report.Coefficients.Single(c => c.Name == "Age").Value, 0.4, 0.6);
        Assert.Equal(Simulate().Sum(row => row.Label), Scoring.Values(model.Transform(s_rows), "Score").Sum(), 25.0);
        Assert.Null(report.Warning(UniLassoWarningKind.NormalizedOffset));
    }

    [Fact]
    public void ANormalisedOffsetIsAWarningWhereverItWasNormalised()
    {
        IEstimator<ITransformer> before = s_ml.Transforms.NormalizeMinMax("LogYears").Append(Featurize());
        IEstimator<ITransformer> after = Featurize().Append(s_ml.Transforms.NormalizeMinMax("Features"));
        IEstimator<ITransformer> others = s_ml.Transforms.NormalizeMinMax("Age").Append(Featurize());
        Assert.Equal([true, true, false], new[] { before, after, others }.Select(featurizer =>
            Fit(featurizer, options => options.OffsetFeature = "LogYears").Warning(UniLassoWarningKind.NormalizedOffset)
                is not null));
    }

    [Fact]
    public void OnlyCategoriesAreAdvisedToBeMerged()
    {
        IEstimator<ITransformer> words = s_ml.Transforms.Text.ProduceWordBags("Features", "Region", ngramLength: 1);
        string Advice(IEstimator<ITransformer> featurizer) =>
            Fit(featurizer, _ => { }).Warning(UniLassoWarningKind.FeaturesSeenOnce)!.Advice;

        Assert.Contains("Merge rare categories", Advice(Featurize()), StringComparison.Ordinal);
        Assert.Empty(Advice(words));
    }

    [Theory]
    [InlineData("Sex", null, "Covariates names 'Sex'.*one of 'Age'")]
    [InlineData("99", null, "index below 7")]
    [InlineData("Age", "Age", "both the offset and a covariate")]
    [InlineData("Age", "Region", "must name one feature")]
    public void ANameThatCannotBeUsedIsRefused(string covariate, string? offset, string pattern)
    {
        var error = Assert.Throws<ArgumentException>(
            () => Fit(Featurize(), options => (options.Covariates, options.OffsetFeature) = ([covariate], offset)));
        Assert.Matches(pattern, error.Message);
    }

    private static EstimatorChain<ColumnConcatenatingTransformer> Featurize() =>
        s_ml.Transforms.Categorical.OneHotEncoding("Region")
            .Append(s_ml.Transforms.Concatenate("Features", "Age", "Region", "Region.size", "LogYears"));

    private static UniLassoPoissonTrainer Trainer(Action<UniLassoOptions> configure)
    {
        var options = new UniLassoPoissonTrainer.Options();
        configure(options);
        return s_ml.Regression.Trainers.UniLassoPoisson(options);
    }

    private static UniLassoReport Fit(IEstimator<ITransformer> featurizer, Action<UniLassoOptions> configure) =>
        featurizer.Append(Trainer(configure)).Fit(s_rows).GetUniLassoReport();

    /// <summary>Claims rise with age, but the older policies have run for less time.</summary>
    private static Policy[] Simulate()
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, 300).Select(row =>
        {
            float age = 2 * random.NextSingle(), logYears = 2 - age + random.NextSingle();
            return new Policy
            {
                Age = age,
                LogYears = logYears,
                Region = row == 7 ? "rare" : new[] { "north", "south", "west" }[row % 3],
                RegionSize = random.NextSingle(),
                Label = MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(logYears + 0.5 * age)),
            };
        })];
    }

    private sealed class Policy
    {
        public float Age { get; set; }

        public float LogYears { get; set; }

        public string Region { get; set; } = "";

        [ColumnName("Region.size")]
        public float RegionSize { get; set; }

        public float Label { get; set; }
    }
}
