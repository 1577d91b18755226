using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>One path of collapsed models, and the point that was chosen on it.</summary>
/// <param name="Lambdas">Their penalties.</param>
/// <param name="Models">The model at each, without any offset.</param>
/// <param name="Losses">Half of each one's mean deviance.</param>
/// <param name="NullLoss">That of the model of the unpenalised columns.</param>
internal sealed record FittedPath(double[] Lambdas, LinearModel[] Models, double[] Losses, double NullLoss)
{
    public required int SelectedIndex { get; init; }

    /// <summary>The positions that reached the limit on iterations, on all rows or in a fold.</summary>
    public required int[] Unconverged { get; init; }

    /// <summary>Null without cross-validation.</summary>
    public required ErrorCurve? Errors { get; init; }

    /// <summary>Whether the grid ran out while the error was still falling.</summary>
    public required bool IsStillFalling { get; init; }

    /// <summary>Each fold's model at the chosen point, without any offset.</summary>
    public required LinearModel[] FoldModels { get; init; }

    /// <summary>Their scores, offsets included, on the <see cref="HeldOutRows"/>.</summary>
    public required double[] HeldOutScores { get; init; }

    public LinearModel Selected => Models[SelectedIndex];

    /// <summary>The same path with a model added to each of its own.</summary>
    public FittedPath Plus(LinearModel? model) =>
        model is null ? this : this with { Models = Array.ConvertAll(Models, model.Plus) };
}
