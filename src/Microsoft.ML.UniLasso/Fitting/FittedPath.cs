using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>One path of collapsed models.</summary>
/// <param name="Lambdas">Their penalties.</param>
/// <param name="Models">The model at each, without any offset.</param>
/// <param name="Losses">Half of each one's mean deviance.</param>
/// <param name="NullLoss">That of the model without features.</param>
internal sealed record FittedPath(double[] Lambdas, LinearModel[] Models, double[] Losses, double NullLoss)
{
    /// <summary>The penalties for a fold's path. They differ where the grid is a bare null model, which the folds must be too.</summary>
    public required double[] FoldLambdas { get; init; }

    /// <summary>The positions that reached the limit on iterations, on all rows or in a fold.</summary>
    public required int[] Unconverged { get; init; }

    /// <summary>Null without cross-validation.</summary>
    public ErrorCurve? Errors { get; init; }
}
