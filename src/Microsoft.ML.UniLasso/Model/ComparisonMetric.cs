namespace Microsoft.ML.UniLasso;

/// <summary>A measure of a model on held-out rows, in a leaderboard or in a <see cref="UniLassoAccuracy"/>.</summary>
public sealed class ComparisonMetric
{
    private ComparisonMetric(string name, string shortName, bool higherIsBetter)
    {
        Name = name;
        ShortName = shortName;
        HigherIsBetter = higherIsBetter;
    }

    /// <summary>Regression: the mean squared error.</summary>
    public static ComparisonMetric MeanSquaredError { get; } =
        new(nameof(MeanSquaredError), "MSE", higherIsBetter: false);

    /// <summary>Regression: the root of the mean squared error. A leaderboard takes it in each fold.</summary>
    public static ComparisonMetric RootMeanSquaredError { get; } =
        new(nameof(RootMeanSquaredError), "RMSE", higherIsBetter: false);

    /// <summary>Regression: the mean absolute error.</summary>
    public static ComparisonMetric MeanAbsoluteError { get; } =
        new(nameof(MeanAbsoluteError), "MAE", higherIsBetter: false);

    /// <summary>Regression: the share of the held-out labels' variance that is explained.</summary>
    public static ComparisonMetric RSquared { get; } = new(nameof(RSquared), "R²", higherIsBetter: true);

    /// <summary>Poisson regression: the mean deviance.</summary>
    public static ComparisonMetric PoissonDeviance { get; } =
        new(nameof(PoissonDeviance), "Poisson deviance", higherIsBetter: false);

    /// <summary>Binary classification: the area under the ROC curve.</summary>
    public static ComparisonMetric AreaUnderRocCurve { get; } =
        new(nameof(AreaUnderRocCurve), "AUC", higherIsBetter: true);

    /// <summary>Classification: the share of rows in the right class.</summary>
    public static ComparisonMetric Accuracy { get; } = new(nameof(Accuracy), "Accuracy", higherIsBetter: true);

    /// <summary>Multiclass classification: the mean of the classes' accuracies.</summary>
    public static ComparisonMetric MacroAccuracy { get; } =
        new(nameof(MacroAccuracy), "Macro accuracy", higherIsBetter: true);

    /// <summary>Classification: minus the mean natural logarithm of the true class's probability.</summary>
    public static ComparisonMetric LogLoss { get; } = new(nameof(LogLoss), "Log loss", higherIsBetter: false);

    /// <summary>Survival: Harrell's concordance.</summary>
    public static ComparisonMetric HarrellConcordance { get; } =
        new(nameof(HarrellConcordance), "Harrell's C", higherIsBetter: true);

    /// <summary>Survival: Uno's concordance, which corrects for censoring.</summary>
    public static ComparisonMetric UnoConcordance { get; } =
        new(nameof(UnoConcordance), "Uno's C", higherIsBetter: true);

    /// <summary>The name of the property that gives this metric, for programs.</summary>
    public string Name { get; }

    /// <summary>A column heading, for people.</summary>
    public string ShortName { get; }

    /// <summary>Whether a larger value is a better one.</summary>
    public bool HigherIsBetter { get; }

    /// <summary>The <see cref="Name"/>.</summary>
    public override string ToString() => Name;

    /// <summary>The metric of that <see cref="Name"/>, among those that a saved report can hold.</summary>
    internal static ComparisonMetric? Named(string name)
    {
        ComparisonMetric[] saved =
        [
            MeanSquaredError, RootMeanSquaredError, MeanAbsoluteError, RSquared, PoissonDeviance,
            AreaUnderRocCurve, Accuracy, MacroAccuracy, LogLoss, HarrellConcordance,
        ];
        return Array.Find(saved, metric => metric.Name == name);
    }

    /// <summary>The value with the sign that makes lower better.</summary>
    internal double AsLoss(double value) => HigherIsBetter ? -value : value;
}
