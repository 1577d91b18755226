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
        if (!Enum.IsDefined(options.Ties))
            throw new ArgumentOutOfRangeException(nameof(options), options.Ties, "Ties must be Breslow or Efron.");
        _core = new(environment, new TrainingRequest(UniLassoFamily.Cox, method, options, options.TimeColumnName)
        {
            EventColumnName = options.EventColumnName,
            EntryTimeColumnName = options.EntryTimeColumnName,
            StrataColumnName = options.StrataColumnName,
            Ties = options.Ties,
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
        /// An optional <see cref="float"/> column of times after which each row is at risk, for late entry or for
        /// start-stop rows. Give a subject's rows one value of <see cref="UniLassoOptions.SamplingKeyColumnName"/>. A
        /// row that enters at its own time is skipped with a warning; one that enters later is an error.
        /// </summary>
        public string? EntryTimeColumnName { get; set; }

        /// <summary>
        /// An optional column of text, numbers or keys, such as a trial's centre. Each value has a baseline hazard of
        /// its own, and all share the coefficients. A value that training did not see gets a <c>Score</c>, but NaN as
        /// its <c>SurvivalProbability</c>.
        /// </summary>
        public string? StrataColumnName { get; set; }

        /// <summary>How events at the same time are treated. Efron's method is the better one where many are.</summary>
        public TieMethod Ties { get; set; }

        /// <summary>
        /// Times at which the model gives the chance of having had no event yet, as the slots of
        /// <c>SurvivalProbability</c>.
        /// </summary>
        public double[]? Horizons { get; set; }
    }
}
