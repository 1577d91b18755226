using System.Collections.ObjectModel;
using static System.FormattableString;
using Kind = Microsoft.ML.UniLasso.UniLassoWarningKind;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>What a user should know about one fit, each with its cause and a remedy.</summary>
internal sealed class FitWarnings(TrainingData data, TrainingRequest request)
{
    /// <summary>From this many features per row on, cross-validating only stage 2 is clearly too optimistic.</summary>
    private const double WideRatio = 10;

    // Float32 has seven digits; an offset of this many deviations leaves three for the feature's variation.
    private const double LargestOffset = 1e4;

    private const int FewRows = 10;

    private readonly List<UniLassoWarning> _warnings = [.. data.Warnings];

    private bool HasZeroCounts => request.Family == UniLassoFamily.Poisson && data.Labels.AsSpan(0, data.Features.RowCount).Contains(0);

    public ReadOnlyCollection<UniLassoWarning> ToList() => _warnings.DistinctBy(warning => warning.Kind).ToArray().AsReadOnly();

    public void AddMetricFallback() => Add(Kind.MetricUndefined,
        $"No fold has a pair of rows for {request.Options.Metric} to compare, so λ was chosen by deviance.", "Use fewer folds.");

    public void CheckData(double[] labels, FeatureSummary summary, DesignSettings settings)
    {
        CheckLabels(labels.AsSpan(0, data.Features.RowCount));
        if (data.Features.RowCount > 1 && data.Weights.Max() > 0.5)
            Add(Kind.DominantWeight, $"One row has over half of the weight in '{request.Options.ExampleWeightColumnName}', so the model rests on that row.", "Check or cap the weights.");
        Name(Kind.ConstantFeatures, FeatureStatus.Constant, "constant over the training rows.", "");
        Name(Kind.FeaturesSeenOnce, FeatureStatus.SeenOnce, "constant but for one row, which leaves no leave-one-out fit.", "Merge rare categories to use them.");
        Name(Kind.FeaturesWithoutScore, FeatureStatus.NoScore, "ExternalScores has no score for them.", "");
        Name(Kind.DominatedFeatures, FeatureStatus.Dominated, "one row holds nearly all the variation.", "Correct, clip or transform that value.");
        Add(Kind.LargeMean, summary.Where(j => summary.Deviations[j] > 0 && Math.Abs(summary.Means[j]) > LargestOffset * summary.Deviations[j]), names =>
            $"The mean of {names} is over 10,000 times the standard deviation, so float32 keeps few digits of the variation, in training and in scoring.",
            "Subtract a constant before converting to Single.");

        int used = summary.Where(j => !summary.IsLeftOut(j)).Length, rows = data.Features.RowCount;
        if (settings.UsesLabels && data.Folds.Count > 0 && request.Options.CrossValidation == CrossValidationScheme.SecondStage && used >= WideRatio * rows)
        {
            Add(Kind.OptimisticError, Invariant($"With {used} features for {rows} rows, cross-validating only the second stage understates the error and keeps too many features."),
                "Set CrossValidation to CrossValidationScheme.BothStages.");
        }

        void Name(Kind kind, FeatureStatus status, string why, string advice) =>
            Add(kind, summary.Where(j => summary.Statuses[j] == status), names => $"Left out {names}: {why}", advice);
    }

    public void CheckPath(FittedPath path, UniLassoPathPoint chosen)
    {
        if (path.Unconverged.Length > 0)
        {
            Add(Kind.NotConverged,
                Invariant($"{path.Unconverged.Length} λ value(s), from {path.Lambdas[path.Unconverged[0]]:G4} down, did not converge within ") +
                Invariant($"{request.Options.MaximumNumberOfIterations} iteration(s)."), "Raise MaximumNumberOfIterations or ConvergenceTolerance.");
        }

        if (chosen.DevianceExplained < 0.999)
            return;
        if (request.Family is UniLassoFamily.Binomial or UniLassoFamily.Cox)
        {
            Add(Kind.Separation, "The features separate the training rows almost perfectly, so the size of the coefficients is set by λ, not by the data, " +
                "and probabilities are overconfident.", "Check that no feature gives the label away.");
        }
        else if (chosen.Model.Indices.Length >= data.Features.RowCount / 2 || HasZeroCounts)
        {
            Add(Kind.ExactFit, "The fit reproduces the training rows almost exactly, so the data do not bound its coefficients and it may predict new rows badly.",
                "Use a larger λ, more rows or fewer features.");
        }
    }

    private void Add(Kind kind, string finding, string advice = "") => _warnings.Add(new UniLassoWarning(kind, finding, advice));

    private void Add(Kind kind, int[] features, Func<string, string> finding, string advice)
    {
        if (features.Length == 0)
            return;
        var warning = new UniLassoWarning(kind, finding(Invariant($"{features.Length} feature(s), {data.Names.List(features)}")), advice)
        {
            Features = features.Take(10).ToArray().AsReadOnly(),
        };
        _warnings.Add(warning.With(("features", features.Length)));
    }

    private void CheckLabels(ReadOnlySpan<double> labels)
    {
        if (request.Family is UniLassoFamily.Gaussian or UniLassoFamily.Poisson)
        {
            if (labels.Count(labels[0]) == labels.Length)
                Add(Kind.ConstantLabel, $"The label column '{request.LabelColumnName}' is constant, so the model is that constant.");
            return;
        }

        bool isSurvival = request.Family == UniLassoFamily.Cox;
        int rare = isSurvival ? data.Events.Count(happened => happened) : Math.Min(labels.Count(1.0), labels.Count(0.0));
        if (rare == 0)
        {
            Add(Kind.EmptyClass, "This class has no training rows, so its probability is always near 0.");
        }
        else if (rare < Math.Min(data.Folds.Count, FewRows))
        {
            Add(Kind.RareClass,
                Invariant($"Only {rare} row(s) {(isSurvival ? "have an event" : "are in the rarer class")}, for {data.Folds.Count} folds, ") +
                "so the choice of λ is unreliable.", "Add rows, or use fewer folds.");
        }
    }
}
