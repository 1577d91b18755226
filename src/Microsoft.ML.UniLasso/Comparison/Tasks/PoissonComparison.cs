using Microsoft.ML.Trainers;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML.UniLasso.Comparison.Tasks;

/// <summary>Regression's metrics and folds, with trainers for counts.</summary>
internal sealed class PoissonComparison(MLEnvironment environment, ComparisonOptions options)
    : RegressionComparison(environment, options)
{
    protected override BuiltInTrainer[] BuiltInTrainers =>
    [
        new("L-BFGS Poisson", ml => ml.Regression.Trainers.LbfgsPoissonRegression(
            WithColumns(new LbfgsPoissonRegressionTrainer.Options { NumberOfThreads = 1 }))),
    ];

    protected override UniLassoOptions CreateOptions() =>
        new UniLassoPoissonTrainer.Options { LabelColumnName = Options.LabelColumnName };
}
