using Microsoft.ML.UniLasso.Cli.Models;

namespace Microsoft.ML.UniLasso.Cli.Training;

/// <summary>Picks the library's trainer for a task and a method.</summary>
internal static class TrainerFactory
{
    public static IEstimator<ITransformer> Create(MLContext ml, TaskKind task, UniLassoMethod method, Action<UniLassoOptions> configure)
    {
        IEstimator<ITransformer> Pick<TOptions>(
            Func<TOptions, IEstimator<ITransformer>> uniLasso, Func<TOptions, IEstimator<ITransformer>> uniReg, Func<TOptions, IEstimator<ITransformer>> lasso)
            where TOptions : UniLassoOptions, new()
        {
            var options = new TOptions();
            configure(options);
            return (method switch { UniLassoMethod.UniReg => uniReg, UniLassoMethod.Lasso => lasso, _ => uniLasso })(options);
        }

        var regression = ml.Regression.Trainers;
        var binary = ml.BinaryClassification.Trainers;
        var multiclass = ml.MulticlassClassification.Trainers;
        var survival = ml.Survival().Trainers;
        return task switch
        {
            TaskKind.Regression => Pick<UniLassoRegressionTrainer.Options>(regression.UniLasso, regression.UniReg, regression.Lasso),
            TaskKind.Poisson => Pick<UniLassoPoissonTrainer.Options>(regression.UniLassoPoisson, regression.UniRegPoisson, regression.LassoPoisson),
            TaskKind.Binary => Pick<UniLassoBinaryTrainer.Options>(binary.UniLasso, binary.UniReg, binary.Lasso),
            TaskKind.Multiclass => Pick<UniLassoMulticlassTrainer.Options>(multiclass.UniLasso, multiclass.UniReg, multiclass.Lasso),
            _ => Pick<UniLassoSurvivalTrainer.Options>(survival.UniLasso, survival.UniReg, survival.Lasso),
        };
    }
}
