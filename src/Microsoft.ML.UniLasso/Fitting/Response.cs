using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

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

    /// <inheritdoc cref="StageOneSettings.UnitWeight"/>
    public double? UnitWeight { get; init; }

    /// <summary>The number of rows that have weight, or that they stand for.</summary>
    public double RowCount => Math.Round(1 / UnitWeight ?? Weights.Length - Weights.AsSpan().Count(0.0));

    /// <summary>Scales the weights, in place, to sum to 1.</summary>
    public static double[] Normalise(double[] weights)
    {
        VectorKernels.Affine(weights, 1 / VectorKernels.Sum(weights), 0, weights);
        return weights;
    }

    public FoldScorer Scorer(int fold, CrossValidationMetric metric) =>
        Family.CreateScorer(Folds, fold, Weights, metric);

    public double[] TrainingWeights(int fold) => Normalise(Folds.Without(fold, Weights));

    /// <summary>A fold's training rows, without folds.</summary>
    public Response Without(int fold) => Reweighted(Folds.Without(fold, Weights));

    /// <summary>The rows that the model itself is fitted to: all, but for those of a validation set.</summary>
    public Response WithoutValidationSet() =>
        Folds.IsValidationSet ? Reweighted(Folds.Only(Folds.Count, Weights, new RowRange(0, Weights.Length))) : this;

    /// <summary>
    /// The same labels without folds, under other weights on the scale of these. They are changed in place.
    /// </summary>
    public Response Reweighted(double[] weights)
    {
        double? unit = UnitWeight / VectorKernels.Sum(weights);
        return new Response(Family.WithUnitWeight(unit), Normalise(weights), Folds.None)
        {
            Offsets = Offsets,
            UnitWeight = unit,
        };
    }

    /// <summary>Writes a model's scores plus the offsets, on some padded rows.</summary>
    public void Score(FeatureMatrix features, LinearModel model, RowRange rows, double[] scores)
    {
        features.Score(model, rows, scores);
        AddOffsets(Offsets, rows, scores);
    }

    /// <summary>A model's scores plus the offsets, on all rows.</summary>
    public double[] Score(FeatureMatrix features, LinearModel model)
    {
        double[] scores = new double[features.PaddedRows];
        Score(features, model, new RowRange(0, scores.Length), scores);
        return scores;
    }

    public static void AddOffsets(double[]? offsets, RowRange rows, double[] scores)
    {
        if (offsets is not null)
            VectorKernels.Add(scores, 1, offsets.AsSpan(rows.Start), scores);
    }

    /// <summary>Half the mean deviance at these scores, with the offsets already in them.</summary>
    public double LossAt(double[] scores)
    {
        using Loss loss = Family.CreateLoss(Weights, scores);
        using var scratch = new RowScratch(Weights.Length);
        return loss.Scale * loss.Scale * loss.Evaluate(scratch.Rent(), scratch.Rent(), new RowRange(0, Weights.Length));
    }
}
