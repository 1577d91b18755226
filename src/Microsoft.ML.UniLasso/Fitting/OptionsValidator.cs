using System.Runtime.CompilerServices;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Refuses options that are out of range, or that the chosen trainer would have to ignore.</summary>
internal static class OptionsValidator
{
    public static void Validate(TrainingRequest request)
    {
        CheckColumns(request);
        CheckFeatures(request.Options);
        CheckRanges(request.Options);
        CheckMetric(request);
        CheckCombinations(request);
        Require(request.Horizons.All(time => time is >= 0 and <= float.MaxValue), "Horizons",
            "must all be finite and not negative");
    }

    private static void CheckColumns(TrainingRequest request)
    {
        UniLassoOptions options = request.Options;
        bool isSurvival = request.Family == UniLassoFamily.Cox;
        const string NamesColumn = "must name a column", Optional = "must name a column, or be null";
        Require(!string.IsNullOrEmpty(options.FeatureColumnName), nameof(options.FeatureColumnName), NamesColumn);
        Require(!string.IsNullOrEmpty(request.LabelColumnName), isSurvival ? "TimeColumnName" : "LabelColumnName",
            NamesColumn);
        Require(!isSurvival || !string.IsNullOrEmpty(request.EventColumnName), "EventColumnName", NamesColumn);
        Require(options.ExampleWeightColumnName != "", nameof(options.ExampleWeightColumnName), Optional);
        Require(options.FoldColumnName != "", nameof(options.FoldColumnName), Optional);
        Require(options.SamplingKeyColumnName != "", nameof(options.SamplingKeyColumnName), Optional);
        Require(options.FoldColumnName is null || options.SamplingKeyColumnName is null,
            nameof(options.SamplingKeyColumnName),
            "cannot be combined with FoldColumnName, which already fixes the folds");
        Require(options.ValidationColumnName != "", nameof(options.ValidationColumnName), Optional);
        Require(options.ValidationColumnName is null || options.FoldColumnName is null,
            nameof(options.ValidationColumnName),
                "cannot be combined with FoldColumnName, since it replaces the folds");
        Require(!options.WeightsAreCounts || options.ExampleWeightColumnName is not null,
            nameof(options.WeightsAreCounts), "needs the counts' column in ExampleWeightColumnName");
    }

    private static void CheckFeatures(UniLassoOptions options)
    {
        Require(options.Covariates?.Any(string.IsNullOrEmpty) != true, nameof(options.Covariates), "has an empty name");
        Require(options.OffsetFeature != "", nameof(options.OffsetFeature), "must name a feature, or be null");
        Require(options.PenaltyFactors?.Values.All(factor => factor >= 0) != false, nameof(options.PenaltyFactors),
            "must all be numbers that are not negative");
        InRange(options.L1Ratio, ratio => ratio is >= 0 and <= 1, "from 0 (ridge) to 1 (lasso)");
    }

    private static void CheckRanges(UniLassoOptions options)
    {
        InRange(options.NumberOfFolds, folds => folds >= 2,
            "at least 2; to skip cross-validation, set CrossValidation to None");
        InRange(options.NumberOfLambdas, count => count is >= 1 and <= 100_000, "from 1 to 100,000");
        InRange(options.LambdaMinRatio, ratio => ratio is null or (> 0 and < 1), "above 0 and below 1");
        InRange(options.UnivariateIterations, steps => steps is null or >= 1, "at least 1");
        InRange(options.UnivariateRidge, ridge => ridge is >= 0 and <= double.MaxValue, "finite and not negative");
        InRange(options.NumberOfBootstrapSamples, draws => draws >= 2, "at least 2");
        InRange(options.ConfidenceLevel, level => level is > 0 and < 1, "above 0 and below 1, such as 0.95");
        InRange(options.ConvergenceTolerance, tolerance => tolerance is > 0 and < 1, "above 0 and below 1");
        InRange(options.MaximumNumberOfIterations, steps => steps >= 1, "at least 1");
        InRange(options.NumberOfThreads, threads => threads is null or >= 1, "at least 1");
        InRange(options.MemoryBudget, bytes => bytes is null or >= 0, "a number of bytes, not negative");
        InRange(options.CrossValidation, Enum.IsDefined, "one of its named values");
        InRange(options.Selection, Enum.IsDefined, "one of its named values");
        InRange(options.Metric, Enum.IsDefined, "one of its named values");
        CheckGrid(options.Lambdas, nameof(options.Lambdas));
        CheckGrid(options.PolishLambdas, nameof(options.PolishLambdas));
    }

    private static void CheckGrid(double[]? grid, string option) => Require(
        grid is null || (grid.Length > 0 && grid.All(lambda => lambda is >= 0 and <= double.MaxValue)),
        option, "must hold at least one value, all finite and not negative, or be null for the default grid");

    private static void CheckMetric(TrainingRequest request)
    {
        CrossValidationMetric[] allowed = request.Family switch
        {
            UniLassoFamily.Cox => [CrossValidationMetric.Deviance, CrossValidationMetric.Concordance],
            UniLassoFamily.Binomial => [.. Enum.GetValues<CrossValidationMetric>().Where(metric =>
                metric != CrossValidationMetric.Concordance)],
            _ => [CrossValidationMetric.Deviance, CrossValidationMetric.AbsoluteError],
        };
        Require(allowed.Contains(request.Options.Metric), nameof(UniLassoOptions.Metric),
            $"is {request.Options.Metric}, which has no meaning for this task. "
            + $"Use one of {string.Join(", ", allowed)}");
    }

    private static void CheckCombinations(TrainingRequest request)
    {
        UniLassoOptions options = request.Options;
        Require(!options.Polish || request.Method == UniLassoMethod.UniLasso,
            nameof(options.Polish), "applies only to the UniLasso trainers");
        Require(options.PolishLambdas is null || options.Polish || options.AutoPolish, nameof(options.PolishLambdas),
            "needs Polish = true");
        Require(!options.AutoPolish || request.Method == UniLassoMethod.UniLasso, nameof(options.AutoPolish),
            "applies only to the UniLasso trainers");
        Require(!options.AutoPolish || !options.Polish, nameof(options.AutoPolish),
            "cannot be combined with Polish, which always polishes");
        bool isHonest = options.CrossValidation is CrossValidationScheme.Automatic or CrossValidationScheme.BothStages;
        Require(!options.AutoPolish || isHonest, nameof(options.AutoPolish),
            "decides by errors that no held-out label has touched. Leave CrossValidation at Automatic");
        Require(options.ValidationColumnName is null || options.CrossValidation != CrossValidationScheme.None,
            nameof(options.ValidationColumnName), "cannot choose λ while CrossValidation is None");
        Require(options.OffsetFeature is null || !request.IsMulticlass, nameof(options.OffsetFeature),
            "would add the same to every class's score, which has no meaning. Use it as a covariate");
        Require(!options.BootstrapIntervals || request.Method == UniLassoMethod.UniReg,
            nameof(options.BootstrapIntervals),
            "applies only to the UniReg trainers, since intervals around a penalised fit do not cover");
        Require(options.ExternalScores is null || request.Method != UniLassoMethod.Lasso,
            nameof(options.ExternalScores),
            "replaces stage 1, which the lasso does not have. Use UniLasso or UniReg");
        Require(options.ExternalScores is null || !request.IsMulticlass, nameof(options.ExternalScores),
            "holds one slope per feature, but multiclass needs one per class. Train a binary model for each class");
    }

    private static void InRange<T>(
        T value, Func<T, bool> isValid, string range, [CallerArgumentExpression(nameof(value))] string expression = "")
    {
        string option = expression[(expression.IndexOf('.', StringComparison.Ordinal) + 1)..];
        if (isValid(value))
            return;
        string message = FormattableString.Invariant($"{option} is {value}, but must be {range}.");
        throw new ArgumentOutOfRangeException(option, message);
    }

    private static void Require(bool condition, string option, string rule)
    {
        if (!condition)
            throw new ArgumentException($"{option} {rule}.", option);
    }
}
