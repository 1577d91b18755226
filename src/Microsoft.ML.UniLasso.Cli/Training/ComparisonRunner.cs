using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Cli.Models;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>Runs the library's comparison for a task.</summary>
internal static class ComparisonRunner
{
    public static Leaderboard Run(MLContext ml, TrainingSet data, ComparisonOptions options)
    {
        options.ExampleWeightColumnName = data.WeightColumnName;
        options.SamplingKeyColumnName = data.GroupColumnName;
        if (data.Manifest.Task == TaskKind.Poisson)
            UsePoissonTrainers(ml, options);

        // Every fold goes through the rows several times.
        var rows = ml.Data.Cache(data.Data);
        var featurizer = new Featurizer(ml, data.Inputs);
        return data.Manifest.Task switch
        {
            TaskKind.Binary => ml.BinaryClassification.CompareTrainers(rows, featurizer, options),
            TaskKind.Multiclass => ml.MulticlassClassification.CompareTrainers(rows, featurizer, options),
            TaskKind.Survival => ml.Survival().CompareTrainers(rows, featurizer, options),
            _ => ml.Regression.CompareTrainers(rows, featurizer, options),
        };
    }

    /// <summary>The default candidates for regression minimise squared error.</summary>
    private static void UsePoissonTrainers(MLContext ml, ComparisonOptions options)
    {
        void Add(string name, UniLassoMethod method, bool polish = false) =>
            options.Candidates.Add(new ComparisonCandidate(name, TrainerFactory.Create(ml, TaskKind.Poisson, method, trainer =>
            {
                options.ConfigureUniLasso?.Invoke(trainer);
                trainer.Polish = polish;
                trainer.CancellationToken = options.CancellationToken;
            })));

        options.DefaultCandidates = DefaultCandidates.None;
        Add("uniLasso", UniLassoMethod.UniLasso);
        Add("Polished uniLasso", UniLassoMethod.UniLasso, polish: true);
        Add("uniReg", UniLassoMethod.UniReg);
        Add("Lasso", UniLassoMethod.Lasso);

        // Only on one thread does it repeat.
        var stock = new LbfgsPoissonRegressionTrainer.Options { ExampleWeightColumnName = options.ExampleWeightColumnName, NumberOfThreads = 1 };
        options.Candidates.Add(new ComparisonCandidate("L-BFGS Poisson", ml.Regression.Trainers.LbfgsPoissonRegression(stock)));
    }
}
