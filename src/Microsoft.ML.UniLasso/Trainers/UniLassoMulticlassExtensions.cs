using Microsoft.ML.UniLasso;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML;

/// <summary>Adds the sparse trainers to <c>ml.MulticlassClassification.Trainers</c>.</summary>
public static class UniLassoMulticlassExtensions
{
    /// <summary>uniLasso for each class against the rest: few features, each with the sign of its own effect.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a key.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoMulticlassTrainer UniLasso(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.UniLasso(Columns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>uniLasso for each class against the rest: few features, each with the sign of its own effect.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoMulticlassTrainer UniLasso(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        UniLassoMulticlassTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.UniLasso, options);

    /// <summary>uniReg for each class against the rest: uniLasso without a penalty.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a key.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoMulticlassTrainer UniReg(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.UniReg(Columns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>uniReg for each class against the rest: uniLasso without a penalty.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoMulticlassTrainer UniReg(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        UniLassoMulticlassTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.UniReg, options);

    /// <summary>The ordinary cross-validated lasso for each class against the rest.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a key.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoMulticlassTrainer Lasso(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.Lasso(Columns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>The ordinary cross-validated lasso for each class against the rest.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoMulticlassTrainer Lasso(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        UniLassoMulticlassTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.Lasso, options);

    private static UniLassoMulticlassTrainer.Options Columns(string label, string features, string? weight) =>
        new() { LabelColumnName = label, FeatureColumnName = features, ExampleWeightColumnName = weight };
}
