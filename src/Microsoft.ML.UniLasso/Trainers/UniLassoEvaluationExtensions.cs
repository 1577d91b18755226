using Microsoft.ML.UniLasso;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML;

/// <summary>Measures a fitted or loaded model on labelled rows.</summary>
public static class UniLassoEvaluationExtensions
{
    /// <summary>
    /// The accuracy that a report gives for its folds, on other rows. Rows without a label or a score are skipped and
    /// counted. Any ML.NET model with a <c>Score</c> will do. The featureless model is that of the uniLasso report,
    /// fitted to the training rows; for a model without one, it is the mean of these rows' labels.
    /// </summary>
    /// <param name="model">The model, with any steps that make its features and label.</param>
    /// <param name="data">Rows as the model takes them, with their labels.</param>
    /// <param name="options">The names of the columns.</param>
    /// <exception cref="ArgumentException">A column is absent or of the wrong type.</exception>
    /// <exception cref="InvalidOperationException">A label or weight is invalid, or no row can be measured.</exception>
    public static UniLassoAccuracy EvaluateUniLasso(
        this ITransformer model, IDataView data, UniLassoEvaluationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        return ModelEvaluation.Measure(model, data, options ?? new UniLassoEvaluationOptions());
    }
}
