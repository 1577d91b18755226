using Microsoft.ML.UniLasso;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML;

/// <summary>Adds the sparse trainers to <c>ml.Regression.Trainers</c>.</summary>
public static class UniLassoRegressionExtensions
{
    /// <summary>uniLasso for regression: few features, each with the sign of its own effect.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a <see cref="float"/>.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoRegressionTrainer UniLasso(this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.UniLasso(Columns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>uniLasso for regression: few features, each with the sign of its own effect.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoRegressionTrainer UniLasso(
        this RegressionCatalog.RegressionTrainers catalog, UniLassoRegressionTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.UniLasso, options);

    /// <summary>uniReg for regression: uniLasso without a penalty.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a <see cref="float"/>.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoRegressionTrainer UniReg(this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.UniReg(Columns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>uniReg for regression: uniLasso without a penalty.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoRegressionTrainer UniReg(
        this RegressionCatalog.RegressionTrainers catalog, UniLassoRegressionTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.UniReg, options);

    /// <summary>The ordinary cross-validated lasso for regression.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a <see cref="float"/>.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoRegressionTrainer Lasso(this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.Lasso(Columns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>The ordinary cross-validated lasso for regression.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoRegressionTrainer Lasso(
        this RegressionCatalog.RegressionTrainers catalog, UniLassoRegressionTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.Lasso, options);

    /// <summary>uniLasso for counts: few features, each with the sign of its own effect.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a <see cref="float"/> that is not negative.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoPoissonTrainer UniLassoPoisson(this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.UniLassoPoisson(PoissonColumns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>uniLasso for counts: few features, each with the sign of its own effect.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoPoissonTrainer UniLassoPoisson(
        this RegressionCatalog.RegressionTrainers catalog, UniLassoPoissonTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.UniLasso, options);

    /// <summary>uniReg for counts: uniLasso without a penalty.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a <see cref="float"/> that is not negative.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoPoissonTrainer UniRegPoisson(this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.UniRegPoisson(PoissonColumns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>uniReg for counts: uniLasso without a penalty.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoPoissonTrainer UniRegPoisson(
        this RegressionCatalog.RegressionTrainers catalog, UniLassoPoissonTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.UniReg, options);

    /// <summary>The ordinary cross-validated lasso for counts.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a <see cref="float"/> that is not negative.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoPoissonTrainer LassoPoisson(this RegressionCatalog.RegressionTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.LassoPoisson(PoissonColumns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>The ordinary cross-validated lasso for counts.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoPoissonTrainer LassoPoisson(
        this RegressionCatalog.RegressionTrainers catalog, UniLassoPoissonTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.Lasso, options);

    private static UniLassoRegressionTrainer.Options Columns(string label, string features, string? weight) =>
        new() { LabelColumnName = label, FeatureColumnName = features, ExampleWeightColumnName = weight };

    private static UniLassoPoissonTrainer.Options PoissonColumns(string label, string features, string? weight) =>
        new() { LabelColumnName = label, FeatureColumnName = features, ExampleWeightColumnName = weight };
}
