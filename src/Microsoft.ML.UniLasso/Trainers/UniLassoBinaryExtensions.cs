using Microsoft.ML.UniLasso;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML;

/// <summary>Adds the sparse trainers to <c>ml.BinaryClassification.Trainers</c>.</summary>
public static class UniLassoBinaryExtensions
{
    /// <summary>uniLasso for two classes: few features, each with the sign of its own effect.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a <see cref="bool"/>.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoBinaryTrainer UniLasso(this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.UniLasso(Columns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>uniLasso for two classes: few features, each with the sign of its own effect.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoBinaryTrainer UniLasso(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, UniLassoBinaryTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.UniLasso, options);

    /// <summary>uniReg for two classes: uniLasso without a penalty.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a <see cref="bool"/>.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoBinaryTrainer UniReg(this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.UniReg(Columns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>uniReg for two classes: uniLasso without a penalty.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoBinaryTrainer UniReg(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, UniLassoBinaryTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.UniReg, options);

    /// <summary>The ordinary cross-validated lasso for two classes.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="labelColumnName">The label: a <see cref="bool"/>.</param>
    /// <param name="featureColumnName">The features: a vector of <see cref="float"/> of known size.</param>
    /// <param name="exampleWeightColumnName">Optional row weights.</param>
    public static UniLassoBinaryTrainer Lasso(this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label", string featureColumnName = "Features",
        string? exampleWeightColumnName = null) =>
        catalog.Lasso(Columns(labelColumnName, featureColumnName, exampleWeightColumnName));

    /// <summary>The ordinary cross-validated lasso for two classes.</summary>
    /// <param name="catalog">The task's trainers.</param>
    /// <param name="options">The settings, which are copied and validated now.</param>
    public static UniLassoBinaryTrainer Lasso(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog, UniLassoBinaryTrainer.Options options) =>
        new(MLEnvironment.Of(catalog), UniLassoMethod.Lasso, options);

    private static UniLassoBinaryTrainer.Options Columns(string label, string features, string? weight) =>
        new() { LabelColumnName = label, FeatureColumnName = features, ExampleWeightColumnName = weight };
}
