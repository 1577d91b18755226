using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Accuracy;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Persistence;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Small reports written out in full, with a value in every field.</summary>
internal static class ExampleReports
{
    private static readonly FeatureTable s_features = new(
        new FeatureNames("Features", 3, ["age", "", "dose\n\ud83d"]), new[] { 0.5, -2, 12345.678 }, new[] { 1.0, 2, 3 })
    {
        StandardDeviations = new[] { 4.0, 5, 6 },
    };

    public static UniLassoReport Cox(params double[] horizons) => Cox(horizons, unpolished: Cox(horizons, unpolished: null));

    /// <summary>Two classes with all that the survival example lacks: roles, accuracy, kinds of warning, a polish decision.</summary>
    public static UniLassoReport[] Classes()
    {
        UniLassoReport[] reports = [Class("low", 1), Class("high", -1)];
        ScoredRows rows = HeldOutAccuracyTests.Rows(UniLassoFamily.Binomial, 20, folds: 2);
        rows = rows with { CovariateScores = [.. rows.Scores.Select(score => score / 2)] };
        ScoredRows rest = rows with
        {
            Labels = [.. rows.Labels.Select(label => 1 - label)],
            Scores = [.. rows.Scores.Select(score => -score)],
        };
        UniLassoReport.SetMulticlassAccuracy(reports, HeldOutAccuracy.MeasureClasses([rows, rest], ["low", "high"]));
        return reports;
    }

    public static UniLassoReport CoxWithAccuracy()
    {
        UniLassoReport report = Cox(5, 25);
        report.FittedAccuracy = HeldOutAccuracy.Measure(HeldOutAccuracyTests.Rows(UniLassoFamily.Cox, 18, folds: 2));
        return report;
    }

    public static UniLassoReport StratifiedCox() => new(s_features, [Point(1, [], [], [0.2, 0.6, 0.1])], 0)
    {
        Family = UniLassoFamily.Cox,
        Survival = new([25], 0, [new(40, [20, 30], [20, 30], [0.2, 0.6]), new(9, [], [], []), new(7, [5], [5], [0.1])])
        {
            EntryTimeColumnName = "Entry",
            Strata = new("Centre", TypeCode.UInt32, ["4", "1", "2"], ["Oslo", "Bern", "Lima"], KeyCount: 5),
        },
    };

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
        Intervals = [new(0, "age", 0.75, 1.5, 0.98), new(1, "Features[1]", -1, 0, 0.1)],
        Survival = new(horizons, 1, [new(40, [20, 30], [0.1f, 20, 30], [0.25, 0.5, 1])]) { Ties = TieMethod.Efron },
        Unpolished = unpolished,
    };

    private static UniLassoReport Class(string name, double sign)
    {
        FeatureTable features = s_features with { Covariates = [0], Offset = 1 };
        LinearModel covariates = new(-sign, [0, 1], [0.25 * sign, 1]), all = new(-sign, [0, 1, 2], [0.2 * sign, 1, 3]);
        var warning = new UniLassoWarning(UniLassoWarningKind.RareClass, $"Few rows are '{name}'.", "Add rows.")
        {
            Features = [2, 0],
        };
        return new UniLassoReport(features, [new(features, covariates), new(features, all) { Lambda = 0.5 }], 1)
        {
            Family = UniLassoFamily.Binomial,
            ClassName = name,
            RowCount = 20,
            OneStandardErrorIndex = 1,
            FeaturelessModel = new LinearModel(sign, [1], [1]),
            CovariateModel = covariates,
            PolishDecision = new PolishDecision(sign > 0, 0.9, 0.7, 0.15),
            WarningDetails = [warning.With(("rows", 3), ("folds", 10))],
        };
    }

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
