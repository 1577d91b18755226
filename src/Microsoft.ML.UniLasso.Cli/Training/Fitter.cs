using Microsoft.ML.UniLasso.Cli.Models;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>Fits one model.</summary>
internal static class Fitter
{
    public static SavedModel Fit(MLContext ml, TrainingSet data, FitSettings settings, Feedback feedback)
    {
        UniLassoOptions options = NewOptions(data.Manifest.Task, settings, feedback);
        settings.For(data)(options);
        ITransformer fitted = data.Featurizer.Append(ml.CreateUniLassoTrainer(settings.Method, options)).Fit(data.Data);
        return SavedModel.Create(ml, Featurizer.StockSteps(fitted), data.Data, data.Inputs, data.Manifest);
    }

    /// <summary>The options of a single fit, but for those that name columns or features.</summary>
    public static UniLassoOptions NewOptions(TaskKind task, FitSettings settings, Feedback feedback)
    {
        UniLassoOptions options = FitSettings.NewOptions(task);
        settings.Configure(options);
        options.NumberOfFolds = settings.Folds ?? options.NumberOfFolds;
        options.Polish = settings.Polish;
        options.AutoPolish = settings.AutoPolish;
        options.Lambdas = settings.Lambdas;
        options.Progress = new DirectProgress<UniLassoProgress>(progress => Show(progress, feedback));
        options.CancellationToken = feedback.Cancellation;
        return options;
    }

    private static void Show(UniLassoProgress progress, Feedback feedback)
    {
        string stage = progress.Stage switch
        {
            UniLassoStage.Reading => "Reading",
            UniLassoStage.UnivariateFits => "Fitting each feature alone",
            UniLassoStage.Polish => "Polishing",
            _ => "Fitting the path",
        };
        feedback.ShowStatus(progress.Total > 0 ? $"{stage} ({100 * progress.Completed / progress.Total}%)" : stage);
    }
}
