using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso;

/// <summary>
/// How well a model predicts rows that it was not fitted to, beside a model without features. All figures use the
/// rows' weights. The curves are summaries of several rows each, and hold no single row's values.
/// </summary>
public sealed class UniLassoAccuracy
{
    internal UniLassoAccuracy(UniLassoFamily family, AccuracyFigure[] figures)
    {
        Family = family;
        Figures = figures.AsReadOnly();
    }

    /// <summary>The model's family. A multiclass model is binomial, and has <see cref="Classes"/>.</summary>
    public UniLassoFamily Family { get; }

    /// <summary>The task's metrics, the main one first.</summary>
    public IReadOnlyList<AccuracyFigure> Figures { get; }

    /// <summary>The number of folds whose predictions were measured; 0 for new rows.</summary>
    public int NumberOfFolds { get; internal init; }

    /// <summary>The number of rows that were measured; where weights are counts, their sum.</summary>
    public long RowCount { get; internal init; }

    /// <summary>
    /// New rows only: the number that were skipped for a missing feature, or a missing or unknown label.
    /// </summary>
    public long SkippedRowCount { get; internal init; }

    /// <summary>Survival only: the number of events among the measured rows.</summary>
    public long? EventCount { get; internal init; }

    /// <summary>
    /// The classes in the order of <see cref="ConfusionMatrix"/>: for a binary label, false and true.
    /// </summary>
    public IReadOnlyList<string> ClassNames { get; internal init; } = [];

    /// <summary>
    /// Classification only: the number of rows by <c>[actual][predicted]</c> class. Weights are scaled so that the
    /// cells add up to <see cref="RowCount"/>.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>> ConfusionMatrix { get; internal init; } = [];

    /// <summary>Multiclass only: the accuracy of each class against the rest.</summary>
    public IReadOnlyList<UniLassoAccuracy> Classes { get; internal init; } = [];

    /// <summary>
    /// Regression and binary classification: the rows in bins by ascending prediction, to set predicted against actual.
    /// </summary>
    public IReadOnlyList<CalibrationBin> Calibration { get; internal init; } = [];

    /// <summary>Binary classification: the folds' mean ROC curve, on a fixed grid of false positive rates.</summary>
    public IReadOnlyList<RocPoint> RocCurve { get; internal init; } = [];

    /// <summary>Survival only: what became of the thirds of the rows with low, medium and high scores.</summary>
    public IReadOnlyList<RiskGroup> RiskGroups { get; internal init; } = [];

    /// <summary>The figure of one metric.</summary>
    /// <param name="metric">The metric of one of <see cref="Figures"/>.</param>
    /// <exception cref="KeyNotFoundException">The metric is not one of this task's.</exception>
    public AccuracyFigure this[ComparisonMetric metric] =>
        Figures.FirstOrDefault(figure => figure.Metric == metric) ?? throw new KeyNotFoundException(
            $"{metric} is not measured for this task. Choose from {string.Join(", ", Figures.Select(f => f.Metric))}.");

    /// <summary>A table of the figures, and the confusion matrix if there is one.</summary>
    public override string ToString() => string.Join(Environment.NewLine, AccuracyText.Lines(this));
}
