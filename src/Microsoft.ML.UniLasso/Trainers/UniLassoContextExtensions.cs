using Microsoft.ML.UniLasso;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML;

/// <summary>Makes trainers for a program that learns its task and method only at run time.</summary>
public static class UniLassoContextExtensions
{
    /// <summary>The trainer that the task's own catalog would give for a method.</summary>
    /// <param name="context">The context whose seed and log the trainer uses.</param>
    /// <param name="method">uniLasso, uniReg or the lasso.</param>
    /// <param name="options">
    /// The settings, which are copied and validated now. Their type, such as
    /// <see cref="UniLassoBinaryTrainer.Options"/>, chooses the task.
    /// </param>
    public static IEstimator<ITransformer> CreateUniLassoTrainer(
        this MLContext context, UniLassoMethod method, UniLassoOptions options)
    {
        ArgumentNullException.ThrowIfNull(context);
        ArgumentNullException.ThrowIfNull(options);
        if (!Enum.IsDefined(method))
            throw new ArgumentOutOfRangeException(nameof(method), method, "Use UniLasso, UniReg or Lasso.");
        return TrainerFactory.Create(MLEnvironment.Of(context), method, options);
    }
}
