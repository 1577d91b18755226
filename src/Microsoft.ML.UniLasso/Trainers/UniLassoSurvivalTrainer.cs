using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML.UniLasso;

/// <summary>
/// A sparse Cox model for right-censored times. The model adds <c>Score</c>, the log hazard relative to a row at the
/// training means, and with <see cref="Options.Horizons"/> the vector <c>SurvivalProbability</c>.
/// </summary>
public sealed class UniLassoSurvivalTrainer : IEstimator<ITransformer>
{
    private readonly TrainerCore _core;

    internal UniLassoSurvivalTrainer(MLEnvironment environment, UniLassoMethod method, Options options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _core = new(environment, new TrainingRequest(UniLassoFamily.Cox, method, options, options.TimeColumnName)
        {
            EventColumnName = options.EventColumnName,
            Horizons = [.. options.Horizons ?? []],
        });
    }

    /// <summary>
    /// Reads the data once and returns ML.NET's own linear regression transformer, which carries the report. With
    /// horizons, the result is a chain that starts with it.
    /// </summary>
    /// <param name="input">The training rows.</param>
    public ITransformer Fit(IDataView input) => _core.Fit<ITransformer>(input);

    /// <inheritdoc cref="UniLassoRegressionTrainer.ComputeExternalScores"/>
    public ExternalScores ComputeExternalScores(IDataView input) => _core.ComputeExternalScores(input);

    /// <inheritdoc cref="UniLassoRegressionTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => _core.GetOutputSchema(inputSchema);

    /// <summary>The settings of <see cref="UniLassoSurvivalTrainer"/>.</summary>
    public sealed class Options : UniLassoOptions
    {
        /// <summary>The time of the event or of censoring: a <see cref="float"/> that is not negative.</summary>
        public string TimeColumnName { get; set; } = "Time";

        /// <summary>A <see cref="bool"/> column: true for an event, false for a censored row.</summary>
        public string EventColumnName { get; set; } = "Event";

        /// <summary>
        /// Times at which the model gives the chance of having had no event yet, as the slots of
        /// <c>SurvivalProbability</c>.
        /// </summary>
        public double[]? Horizons { get; set; }
    }
}
