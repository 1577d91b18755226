using System.Numerics.Tensors;
using Microsoft.ML.UniLasso.Families;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>What stage 2 is fitted to, beside its columns.</summary>
/// <param name="Family">The labels and their loss.</param>
/// <param name="Weights">They sum to 1.</param>
/// <param name="Folds">The folds that stage 2 is cross-validated on.</param>
internal sealed record Response(Family Family, double[] Weights, Folds Folds)
{
    /// <summary>Added to every score.</summary>
    public double[]? Offsets { get; init; }

    /// <summary>Each fold's own offsets, where they differ.</summary>
    public Func<int, double[]>? FoldOffsets { get; init; }

    /// <summary>Scales the weights, in place, to sum to 1.</summary>
    public static double[] Normalise(double[] weights)
    {
        TensorPrimitives.Divide(weights, TensorPrimitives.Sum<double>(weights), weights);
        return weights;
    }

    public FoldScorer Scorer(int fold, CrossValidationMetric metric) => Family.CreateScorer(Folds, fold, Weights, metric);

    public double[] TrainingWeights(int fold) => Normalise(Folds.Without(fold, Weights));
}
