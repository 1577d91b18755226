using Microsoft.ML.UniLasso;
using Microsoft.ML.UniLasso.Comparison;
using Microsoft.ML.UniLasso.Comparison.Tasks;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML;

/// <summary>Cross-validates uniLasso beside other trainers, on the same folds.</summary>
public static class ComparisonExtensions
{
    /// <summary>Compares trainers on a <see cref="float"/> label, by default by mean squared error.</summary>
    /// <param name="catalog">The task.</param>
    /// <param name="data">
    /// The rows, before featurization. They are held in memory for as long as the leaderboard is.
    /// </param>
    /// <param name="featurizer">
    /// Makes the feature column, and the label if need be. It is fitted anew in each fold. Null if the data has both
    /// already.
    /// </param>
    /// <param name="options">The columns, folds and candidates.</param>
    /// <returns>One row for each candidate, including those that failed.</returns>
    /// <exception cref="ArgumentException">
    /// An option is invalid, a column is missing or has the wrong type, or there are too few rows.
    /// </exception>
    /// <exception cref="InvalidOperationException">
    /// The sampling key is missing in a row, or follows the label.
    /// </exception>
    /// <exception cref="OperationCanceledException">
    /// <see cref="ComparisonOptions.CancellationToken"/> was cancelled.
    /// </exception>
    public static Leaderboard CompareTrainers(
        this RegressionCatalog catalog,
        IDataView data,
        IEstimator<ITransformer>? featurizer = null,
        ComparisonOptions? options = null) =>
        ComparisonRun.Execute(new RegressionComparison(MLEnvironment.Of(catalog), Prepare(options)), data, featurizer);

    /// <summary>Compares Poisson trainers on a label of counts, by default by mean squared error.</summary>
    /// <inheritdoc cref="CompareTrainers(RegressionCatalog, IDataView, IEstimator{ITransformer}, ComparisonOptions)"/>
    public static Leaderboard ComparePoissonTrainers(
        this RegressionCatalog catalog,
        IDataView data,
        IEstimator<ITransformer>? featurizer = null,
        ComparisonOptions? options = null) =>
        ComparisonRun.Execute(new PoissonComparison(MLEnvironment.Of(catalog), Prepare(options)), data, featurizer);

    /// <summary>Compares trainers on a <see cref="bool"/> label, by default by the area under the ROC curve.</summary>
    /// <inheritdoc cref="CompareTrainers(RegressionCatalog, IDataView, IEstimator{ITransformer}, ComparisonOptions)"/>
    public static Leaderboard CompareTrainers(
        this BinaryClassificationCatalog catalog,
        IDataView data,
        IEstimator<ITransformer>? featurizer = null,
        ComparisonOptions? options = null) =>
        ComparisonRun.Execute(new BinaryComparison(MLEnvironment.Of(catalog), Prepare(options)), data, featurizer);

    /// <summary>Compares trainers on a key label, which the featurizer may make; by default by accuracy.</summary>
    /// <inheritdoc cref="CompareTrainers(RegressionCatalog, IDataView, IEstimator{ITransformer}, ComparisonOptions)"/>
    public static Leaderboard CompareTrainers(
        this MulticlassClassificationCatalog catalog,
        IDataView data,
        IEstimator<ITransformer>? featurizer = null,
        ComparisonOptions? options = null) =>
        ComparisonRun.Execute(new MulticlassComparison(MLEnvironment.Of(catalog), Prepare(options)), data, featurizer);

    /// <summary>
    /// Compares trainers on a time and an event, by default by Harrell's concordance. A higher score must mean a higher
    /// risk.
    /// </summary>
    /// <inheritdoc cref="CompareTrainers(RegressionCatalog, IDataView, IEstimator{ITransformer}, ComparisonOptions)"/>
    public static Leaderboard CompareTrainers(
        this SurvivalCatalog catalog,
        IDataView data,
        IEstimator<ITransformer>? featurizer = null,
        ComparisonOptions? options = null) =>
        ComparisonRun.Execute(new SurvivalComparison(catalog, Prepare(options)), data, featurizer);

    private static ComparisonOptions Prepare(ComparisonOptions? options)
    {
        options = options?.Copy() ?? new ComparisonOptions();
        return options.FindProblem() is { } problem ? throw new ArgumentException(problem, nameof(options)) : options;
    }
}
