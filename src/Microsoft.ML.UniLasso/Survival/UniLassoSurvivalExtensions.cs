using Microsoft.ML.UniLasso;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML;

/// <summary>Adds <c>ml.Survival()</c> and its trainers.</summary>
public static class UniLassoSurvivalExtensions
{
    /// <summary>The survival task: trainers and metrics for right-censored times.</summary>
    /// <param name="context">The context whose seed and log the task uses.</param>
    public static SurvivalCatalog Survival(this MLContext context)
    {
        ArgumentNullException.ThrowIfNull(context);
        return new SurvivalCatalog(MLEnvironment.Of(context));
    }

    /// <summary>uniLasso for the Cox model: few features, each with the sign of its own effect.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="timeColumnName">
    /// The time of the event or of censoring: a <see cref="float"/> that is not negative.
    /// </param>
    /// <param name="eventColumnName">A <see cref="bool"/>: true for an event, false for a censored row.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoSurvivalTrainer UniLasso(this SurvivalCatalog.SurvivalTrainers catalog,
        string timeColumnName = "Time", string eventColumnName = "Event",
        string featureColumnName = "Features", string? exampleWeightColumnName = null) =>
        catalog.UniLasso(Columns(timeColumnName, eventColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>uniLasso for the Cox model: few features, each with the sign of its own effect.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoSurvivalTrainer UniLasso(
        this SurvivalCatalog.SurvivalTrainers catalog, UniLassoSurvivalTrainer.Options options) =>
        new(catalog.Environment, UniLassoMethod.UniLasso, options);

    /// <summary>uniReg for the Cox model: uniLasso without a penalty.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="timeColumnName">
    /// The time of the event or of censoring: a <see cref="float"/> that is not negative.
    /// </param>
    /// <param name="eventColumnName">A <see cref="bool"/>: true for an event, false for a censored row.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoSurvivalTrainer UniReg(this SurvivalCatalog.SurvivalTrainers catalog,
        string timeColumnName = "Time", string eventColumnName = "Event",
        string featureColumnName = "Features", string? exampleWeightColumnName = null) =>
        catalog.UniReg(Columns(timeColumnName, eventColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>uniReg for the Cox model: uniLasso without a penalty.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoSurvivalTrainer UniReg(
        this SurvivalCatalog.SurvivalTrainers catalog, UniLassoSurvivalTrainer.Options options) =>
        new(catalog.Environment, UniLassoMethod.UniReg, options);

    /// <summary>The ordinary cross-validated lasso for the Cox model.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="timeColumnName">
    /// The time of the event or of censoring: a <see cref="float"/> that is not negative.
    /// </param>
    /// <param name="eventColumnName">A <see cref="bool"/>: true for an event, false for a censored row.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoSurvivalTrainer Lasso(this SurvivalCatalog.SurvivalTrainers catalog,
        string timeColumnName = "Time", string eventColumnName = "Event",
        string featureColumnName = "Features", string? exampleWeightColumnName = null) =>
        catalog.Lasso(Columns(timeColumnName, eventColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>The ordinary cross-validated lasso for the Cox model.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoSurvivalTrainer Lasso(
        this SurvivalCatalog.SurvivalTrainers catalog, UniLassoSurvivalTrainer.Options options) =>
        new(catalog.Environment, UniLassoMethod.Lasso, options);

    private static UniLassoSurvivalTrainer.Options Columns(
        string time, string eventFlag, string features, string? weight) =>
        new()
        {
            TimeColumnName = time,
            EventColumnName = eventFlag,
            FeatureColumnName = features,
            ExampleWeightColumnName = weight
        };
}
