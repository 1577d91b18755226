using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML.UniLasso;

/// <summary>
/// One sparse logistic regression per class against the rest, each with its own λ. The model adds <c>Score</c>, with a
/// probability for each class, and <c>PredictedLabel</c>.
/// </summary>
public sealed class UniLassoMulticlassTrainer :
    ITrainerEstimator<MulticlassPredictionTransformer<OneVersusAllModelParameters>, OneVersusAllModelParameters>
{
    private readonly TrainerCore _core;

    internal UniLassoMulticlassTrainer(MLEnvironment environment, UniLassoMethod method, Options options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _core = new(environment, new TrainingRequest(
            UniLassoFamily.Binomial, method, options, options.LabelColumnName)
        { IsMulticlass = true })
        {
            UseProbabilities = options.UseProbabilities,
        };
    }

    /// <summary>The trainer needs neither normalised features nor a cache.</summary>
    public TrainerInfo Info => TrainerCore.Info;

    /// <summary>Reads the data once and returns one of ML.NET's own transformers, which carries the report.</summary>
    /// <param name="input">The training rows.</param>
    public MulticlassPredictionTransformer<OneVersusAllModelParameters> Fit(IDataView input) =>
        _core.Fit<MulticlassPredictionTransformer<OneVersusAllModelParameters>>(input);

    /// <summary>Checks the input columns and adds those that the model will produce.</summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => _core.GetOutputSchema(inputSchema);

    /// <summary>The settings of <see cref="UniLassoMulticlassTrainer"/>.</summary>
    public sealed class Options : UniLassoOptions
    {
        /// <summary>The label column: a key.</summary>
        public string LabelColumnName { get; set; } = "Label";

        /// <summary>
        /// Whether <c>Score</c> holds probabilities that sum to 1. If not, it holds each class's log-odds, which still
        /// tell the classes apart on rows so extreme that their probabilities round to 0 or 1.
        /// </summary>
        public bool UseProbabilities { get; set; } = true;
    }
}
