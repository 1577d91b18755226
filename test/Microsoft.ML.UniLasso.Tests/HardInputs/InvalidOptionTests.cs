namespace Microsoft.ML.UniLasso.Tests;

/// <summary>An invalid option is refused when the trainer is made, by its name.</summary>
public sealed class InvalidOptionTests
{
    private static readonly (string Option, object? Value)[] s_invalidEverywhere =
    [
        ("FeatureColumnName", null), ("FeatureColumnName", ""), ("ExampleWeightColumnName", ""), ("FoldColumnName", ""), ("SamplingKeyColumnName", ""),
        ("NumberOfFolds", 1), ("NumberOfLambdas", 0), ("NumberOfLambdas", int.MaxValue), ("LambdaMinRatio", 0.0), ("LambdaMinRatio", 1.0),
        ("LambdaMinRatio", double.NaN),
        ("Lambdas", Array.Empty<double>()), ("Lambdas", new[] { 1, -1.0 }), ("Lambdas", new[] { double.NaN }), ("Lambdas", new[] { double.PositiveInfinity }),
        ("PolishLambdas", new[] { -1.0 }), ("CrossValidation", (CrossValidationScheme)9), ("Selection", (LambdaSelection)9), ("Metric", (CrossValidationMetric)9),
        ("UnivariateIterations", 0), ("UnivariateRidge", -1.0), ("UnivariateRidge", double.NaN), ("NumberOfBootstrapSamples", 1), ("ConfidenceLevel", 95.0),
        ("ConvergenceTolerance", 0.0), ("ConvergenceTolerance", double.NaN), ("MaximumNumberOfIterations", 0), ("NumberOfThreads", 0), ("MemoryBudget", -1L),
    ];

    public static TheoryData<string> Cases => [.. TrainerCase.Names];

    [Theory, MemberData(nameof(Cases))]
    public void AValueOutOfRange(string name) => Assert.All(s_invalidEverywhere, invalid => AssertRefused(name, invalid.Option, invalid.Value));

    [Theory]
    [InlineData("regression/unilasso", "LabelColumnName", "")]
    [InlineData("survival/unilasso", "TimeColumnName", null)]
    [InlineData("survival/unilasso", "EventColumnName", "")]
    [InlineData("survival/unilasso", "Horizons", new[] { -1.0 })]
    [InlineData("survival/unilasso", "Horizons", new[] { double.NaN })]
    [InlineData("survival/unilasso", "Metric", CrossValidationMetric.AbsoluteError)]
    [InlineData("regression/unilasso", "Metric", CrossValidationMetric.AreaUnderRocCurve)]
    [InlineData("poisson/unilasso", "Metric", CrossValidationMetric.Misclassification)]
    [InlineData("binary/unilasso", "Metric", CrossValidationMetric.Concordance)]
    [InlineData("binary/unilasso", "BootstrapIntervals", true)]
    [InlineData("binary/unilasso", "PolishLambdas", new[] { 1.0 })]
    [InlineData("binary/unireg", "Polish", true)]
    [InlineData("binary/lasso", "Polish", true)]
    public void AValueThatThisTrainerCannotUse(string name, string option, object? value) => AssertRefused(name, option, value);

    [Theory, InlineData("regression/lasso"), InlineData("multiclass/unilasso")]
    public void ExternalScoresWithNothingToReplace(string name) => AssertRefused(name, "ExternalScores", ExternalScores.FromIndices([1]));

    private static void AssertRefused(string name, string option, object? value)
    {
        ArgumentException error = Assert.ThrowsAny<ArgumentException>(() =>
            TrainerCase.Trainer(TrainerCase.Ml, name, options => options.GetType().GetProperty(option)!.SetValue(options, value)));

        Assert.Equal(option, error.ParamName);
        Assert.StartsWith(option + " ", error.Message);
    }
}
