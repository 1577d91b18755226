using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Accuracy;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Persistence;

namespace Microsoft.ML.UniLasso.Trainers;

/// <summary>Turns what a model outputs for new rows, and what its simpler models would, into an accuracy.</summary>
internal static class ModelEvaluation
{
    // Keeps the logarithm of a float's 0, and the log-odds of its 1, finite.
    private const double Least = 1e-46;

    public static UniLassoAccuracy Measure(ITransformer model, IDataView data, UniLassoEvaluationOptions options)
    {
        IDataView scored = Chains.RunAll(model, data);
        UniLassoReport[] reports = model.TryGetUniLassoReports(out var found) ? [.. found] : [];
        UniLassoFamily family =
            reports.FirstOrDefault()?.Family ?? options.Family ?? Guess(model, scored.Schema, options);
        var columns = new EvaluationColumns(scored.Schema, family, options, reports);
        LinearModel[] baselines =
            [.. reports.SelectMany(report => new[] { Featureless(report), report.CovariateModel })
                .OfType<LinearModel>()];
        EvaluationRows rows = EvaluationRows.Read(scored, columns, baselines);

        ScoredRows Score(int index, double[] labels)
        {
            UniLassoReport? report = reports.ElementAtOrDefault(index);
            double[] outputs = rows.Outputs(index);
            bool isProbability = columns.IsMulticlass && rows.AreProbabilities;
            double[]? probabilities = isProbability ? outputs : rows.Probabilities;
            if (probabilities is null && report is null && family == UniLassoFamily.Binomial)
                probabilities = Array.ConvertAll(outputs, _ => double.NaN);

            bool isMean = isProbability || family == UniLassoFamily.Poisson;
            double[] scores = isMean ? Array.ConvertAll(outputs, mean => Link(family, mean)) : outputs;
            double level = Link(family, Metrics.Mean(rows.Weights, row => labels[row]));
            double[] featureless = rows.ScoresOf(Featureless(report) ?? new LinearModel(level, [], []));
            return new ScoredRows(family, labels, rows.Weights, scores, featureless)
            {
                CovariateScores = report?.CovariateModel is { } covariates ? rows.ScoresOf(covariates) : null,
                Probabilities = probabilities,
                PredictedLabels = rows.PredictedLabels,
                WeightsAreCounts = options.WeightsAreCounts,
                SkippedRowCount = rows.SkippedCount,
                Events = rows.Survival?.Events,
                Strata = rows.Survival?.Strata,
                EntryTimes = rows.Survival?.Entries,
            };
        }

        if (!columns.IsMulticlass)
            return HeldOutAccuracy.Measure(Score(0, rows.Labels));
        IEnumerable<ScoredRows> classes = columns.ClassNames.Select(
            (_, index) => Score(index, Array.ConvertAll(rows.Labels, label => label == index ? 1.0 : 0)));
        return HeldOutAccuracy.MeasureClasses(classes, columns.ClassNames);
    }

    private static UniLassoFamily Guess(ITransformer model, DataViewSchema schema, UniLassoEvaluationOptions options)
    {
        if (schema.GetColumnOrNull(options.LabelColumnName)?.Type is BooleanDataViewType or KeyDataViewType)
            return UniLassoFamily.Binomial;
        object? predictor = Chains.Flatten(model).OfType<IPredictionTransformer<object>>().LastOrDefault()?.Model;
        return predictor is PoissonRegressionModelParameters ? UniLassoFamily.Poisson : UniLassoFamily.Gaussian;
    }

    /// <summary>Release 1.0 did not save it, but its default path starts with it.</summary>
    private static LinearModel? Featureless(UniLassoReport? report) =>
        report?.FeaturelessModel ?? (report?.Path[0].Model is { Indices: [] } first ? first : null);

    private static double Link(UniLassoFamily family, double mean) => family switch
    {
        UniLassoFamily.Binomial => Math.Log(Math.Max(mean, Least) / Math.Max(1 - mean, Least)),
        UniLassoFamily.Poisson => Math.Log(Math.Max(mean, Least)),
        UniLassoFamily.Cox => 0,
        _ => mean,
    };
}
