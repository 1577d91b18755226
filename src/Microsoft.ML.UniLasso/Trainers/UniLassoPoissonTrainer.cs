using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML.UniLasso;

/// <summary>Sparse Poisson regression. The model adds <c>Score</c>, the expected count.</summary>
public sealed class UniLassoPoissonTrainer :
    ITrainerEstimator<RegressionPredictionTransformer<PoissonRegressionModelParameters>,
        PoissonRegressionModelParameters>
{
    private readonly TrainerCore _core;

    internal UniLassoPoissonTrainer(MLEnvironment environment, UniLassoMethod method, Options options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _core = new(environment, new TrainingRequest(UniLassoFamily.Poisson, method, options, options.LabelColumnName));
    }

    /// <summary>The trainer needs neither normalised features nor a cache.</summary>
    public TrainerInfo Info => TrainerCore.Info;

    /// <summary>Reads the data once and returns one of ML.NET's own transformers, which carries the report.</summary>
    /// <param name="input">The training rows.</param>
    public RegressionPredictionTransformer<PoissonRegressionModelParameters> Fit(IDataView input) =>
        _core.Fit<RegressionPredictionTransformer<PoissonRegressionModelParameters>>(input);

    /// <summary>Fits each feature alone, and nothing else. The result can guide a fit on other rows.</summary>
    /// <param name="input">Rows with the columns that this trainer names.</param>
    public ExternalScores ComputeExternalScores(IDataView input) => _core.ComputeExternalScores(input);

    /// <summary>Checks the input columns and adds those that the model will produce.</summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => _core.GetOutputSchema(inputSchema);

    /// <summary>The settings of <see cref="UniLassoPoissonTrainer"/>.</summary>
    public sealed class Options : UniLassoOptions
    {
        /// <summary>The label column: a count, as a <see cref="float"/> that is not negative.</summary>
        public string LabelColumnName { get; set; } = "Label";
    }
}
