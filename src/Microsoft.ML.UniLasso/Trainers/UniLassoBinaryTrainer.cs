using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Trainers;
using LogisticModel = Microsoft.ML.Calibrators.CalibratedModelParametersBase<
    Microsoft.ML.Trainers.LinearBinaryModelParameters, Microsoft.ML.Calibrators.PlattCalibrator>;

namespace Microsoft.ML.UniLasso;

/// <summary>
/// Sparse logistic regression. The model adds <c>Score</c> (the log-odds), <c>Probability</c> and
/// <c>PredictedLabel</c>.
/// </summary>
public sealed class UniLassoBinaryTrainer :
    ITrainerEstimator<BinaryPredictionTransformer<LogisticModel>, LogisticModel>
{
    private readonly TrainerCore _core;

    internal UniLassoBinaryTrainer(MLEnvironment environment, UniLassoMethod method, Options options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _core = new(
            environment, new TrainingRequest(UniLassoFamily.Binomial, method, options, options.LabelColumnName));
    }

    /// <summary>The trainer needs neither normalised features nor a cache.</summary>
    public TrainerInfo Info => TrainerCore.Info;

    /// <summary>Reads the data once and returns one of ML.NET's own transformers, which carries the report.</summary>
    /// <param name="input">The training rows.</param>
    public BinaryPredictionTransformer<LogisticModel> Fit(IDataView input) =>
        _core.Fit<BinaryPredictionTransformer<LogisticModel>>(input);

    /// <summary>Fits each feature alone, and nothing else. The result can guide a fit on other rows.</summary>
    /// <param name="input">Rows with the columns that this trainer names.</param>
    public ExternalScores ComputeExternalScores(IDataView input) => _core.ComputeExternalScores(input);

    /// <summary>Checks the input columns and adds those that the model will produce.</summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => _core.GetOutputSchema(inputSchema);

    /// <summary>The settings of <see cref="UniLassoBinaryTrainer"/>.</summary>
    public sealed class Options : UniLassoOptions
    {
        /// <summary>The label column: a <see cref="bool"/>.</summary>
        public string LabelColumnName { get; set; } = "Label";
    }
}
