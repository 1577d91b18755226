using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Persistence;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Small reports written out in full, with a value in every field.</summary>
internal static class ExampleReports
{
    private static readonly FeatureTable s_features =
        new(new FeatureNames("Features", 3, ["age", "", "dose\n\ud83d"]), [0.5, -2, 12345.678], [1, 2, 3]) { StandardDeviations = [4, 5, 6] };

    public static UniLassoReport Cox(params double[] horizons) => Cox(horizons, unpolished: Cox(horizons, unpolished: null));

    public static UniLassoReport Linear(double intercept, int[] indices, double[] values) =>
        new(s_features, [new(s_features, new LinearModel(intercept, indices, values))], 0);

    public static ITransformer Transformer(UniLassoReport report) =>
        StockTransformers.Build(new FittedModel([report], "Features", new VectorDataViewType(NumberDataViewType.Single, 3)), TrainerCase.Ml);

    public static IDataView Rows(params float[][] features) => TrainerCase.Ml.Data.LoadFromEnumerable(features.Select(values => new Row { Features = values }));

    private static UniLassoReport Cox(double[] horizons, UniLassoReport? unpolished) => new(
        s_features, [Point(1, [], [], [0.2, 0.6]), Point(0.25, [0, 2], [1, -0.125], [0.5, 1])], 1)
    {
        Family = UniLassoFamily.Cox,
        Method = UniLassoMethod.UniReg,
        RowCount = 1200,
        SkippedRowCount = 3,
        MinimumErrorIndex = 1,
        CrossValidation = CrossValidationScheme.BothStages,
        Metric = CrossValidationMetric.Concordance,
        NumberOfFolds = 5,
        LeftOutFeatures = [1],
        WarningDetails = [.. new[] { "Something was left out." }.Select(text => new UniLassoWarning(UniLassoWarningKind.Other, text))],
        ConfidenceLevel = 0.9,
        Intervals = [new(0, "age", 0.75, 1.5, 0.98)],
        Survival = new(horizons, 40, [20, 30], 1, [0.1f, 20, 30], [0.25, 0.5, 1]),
        Unpolished = unpolished,
    };

    private static UniLassoPathPoint Point(double lambda, int[] indices, double[] values, double[] hazards) => new(s_features, new LinearModel(0, indices, values))
    {
        Lambda = lambda,
        DevianceExplained = 1 - lambda,
        CrossValidationError = lambda + 0.1,
        CrossValidationStandardError = 0.02,
        IsPolish = indices.Length > 0,
        CumulativeHazards = hazards,
    };

    private sealed class Row
    {
        [VectorType(3)]
        public float[] Features { get; set; } = [];
    }
}
