namespace Microsoft.ML.UniLasso.Trainers;

/// <summary>The one switch from a task and a method to a trainer. The type of the options is the task.</summary>
internal static class TrainerFactory
{
    public static IEstimator<ITransformer> Create(
        MLEnvironment environment, UniLassoMethod method, UniLassoOptions options) => options switch
        {
            UniLassoRegressionTrainer.Options own => new UniLassoRegressionTrainer(environment, method, own),
            UniLassoPoissonTrainer.Options own => new UniLassoPoissonTrainer(environment, method, own),
            UniLassoBinaryTrainer.Options own => new UniLassoBinaryTrainer(environment, method, own),
            UniLassoMulticlassTrainer.Options own => new UniLassoMulticlassTrainer(environment, method, own),
            UniLassoSurvivalTrainer.Options own => new UniLassoSurvivalTrainer(environment, method, own),
            _ => throw new ArgumentException($"No trainer takes options of type {options.GetType()}.", nameof(options)),
        };
}
