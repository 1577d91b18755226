using Microsoft.ML.UniLasso.Cli.Models;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>Runs the library's comparison for a task.</summary>
internal static class ComparisonRunner
{
    public static Leaderboard Run(MLContext ml, TrainingSet data, FitSettings settings, ComparisonOptions options)
    {
        options.Seed = settings.Seed;
        options.NumberOfFolds = settings.Folds ?? options.NumberOfFolds;
        options.ConfigureUniLasso = settings.For(data);
        options.ExampleWeightColumnName = data.Roles.WeightsViewName;
        options.SamplingKeyColumnName = data.Roles.ViewName(ColumnUse.Group);
        void AddCandidate(string name, UniLassoMethod method, Action<UniLassoOptions> change)
        {
            UniLassoOptions trainer = FitSettings.NewOptions(data.Manifest.Task);
            options.ConfigureUniLasso(trainer);
            trainer.CancellationToken = options.CancellationToken;
            change(trainer);
            options.Candidates.Add(new ComparisonCandidate(name, ml.CreateUniLassoTrainer(method, trainer)));
        }

        if (settings.AutoPolish)
            AddCandidate("Auto-polished uniLasso", UniLassoMethod.UniLasso, trainer => trainer.AutoPolish = true);
        if (settings.ExternalScoresPath is not null)
        {
            // The lasso takes no scores, and plain uniLasso shows what they add.
            options.DefaultCandidates &= ~DefaultCandidates.Lasso;
            AddCandidate("Lasso", UniLassoMethod.Lasso, trainer => trainer.ExternalScores = null);
            AddCandidate("uniLasso without scores", UniLassoMethod.UniLasso, trainer => trainer.ExternalScores = null);
        }

        // Every fold goes through the rows several times.
        IDataView rows = ml.Data.Cache(data.Data);
        return data.Manifest.Task switch
        {
            TaskKind.Regression => ml.Regression.CompareTrainers(rows, data.Featurizer, options),
            TaskKind.Poisson => ml.Regression.ComparePoissonTrainers(rows, data.Featurizer, options),
            TaskKind.Binary => ml.BinaryClassification.CompareTrainers(rows, data.Featurizer, options),
            TaskKind.Multiclass => ml.MulticlassClassification.CompareTrainers(rows, data.Featurizer, options),
            _ => ml.Survival().CompareTrainers(rows, data.Featurizer, options),
        };
    }
}
