using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Glm;

/// <summary>What every one-feature GLM starts from: the null model, and the working weights v and responses z of the first step.</summary>
internal sealed class GlmStart
{
    /// <summary>Positions in <see cref="RowSums"/>, after the weights.</summary>
    public const int WeightedLabels = 1, FirstWeights = 2, FirstResponses = 3;

    private readonly RowSums _rows;

    public GlmStart(GlmFamily family, double[] weights, int steps, double ridge, bool isSparse)
    {
        (Family, Steps, Ridge) = (family, steps, ridge);

        // Least squares is centred, so that neither a large mean nor a constant label leaves rounding error to fit.
        Origin = family.IsLinear ? Gaussian.Mean(family.Labels, weights) : 0;
        double[] labels = new double[weights.Length], weighted = new double[weights.Length];
        TensorPrimitives.Subtract(family.Labels, Origin, labels);
        TensorPrimitives.Multiply<double>(labels, weights, weighted);
        MeanLabel = TensorPrimitives.Sum<double>(weighted);
        LabelDeviation = Math.Sqrt(Math.Max(VectorKernels.WeightedSquares(labels, weights) - MeanLabel * MeanLabel, 0));
        NullLevel = family.Link(MeanLabel);

        bool endsAtFirstStep = steps == 1 && !family.IsLinear;
        double[][] sums = family.IsLinear ? [weights, weighted, weights, weighted] : [weights, weighted, .. FirstStep(labels, weights)];
        _rows = new RowSums(sums, !isSparse ? null : endsAtFirstStep ? [0, FirstWeights] : [0]);
        LaterSeries = isSparse ? new LeverageSeries(weights, weighted, _rows.IsHeavy) : null;
        FirstSeries = isSparse && endsAtFirstStep ? new LeverageSeries(sums[FirstWeights], sums[FirstResponses], _rows.IsHeavy) : null;
    }

    public GlmFamily Family { get; }

    public int Steps { get; }

    public double Ridge { get; }

    /// <summary>What was taken off the labels.</summary>
    public double Origin { get; }

    public double MeanLabel { get; }

    public double LabelDeviation { get; }

    public double NullLevel { get; }

    /// <summary>The basis for fits that end on a step in which all zero rows share their η.</summary>
    public LeverageSeries? LaterSeries { get; }

    /// <summary>The basis for fits that end on the first step, where that differs.</summary>
    public LeverageSeries? FirstSeries { get; }

    public StageOne ToStageOne() =>
        new(_rows, [.. LaterSeries?.Vectors ?? [], .. FirstSeries?.Vectors ?? []], Origin + NullLevel, () => new GlmFitter(this));

    [MethodImpl(Jit.InnerLoop)]
    private double[][] FirstStep(double[] labels, double[] weights)
    {
        double[] eta = new double[labels.Length], vz = new double[labels.Length], v = new double[labels.Length];
        for (int i = 0; i < eta.Length; i++)
            eta[i] = i > 0 && labels[i] == labels[i - 1] ? eta[i - 1] : Family.Link(Family.StartingMean(labels[i]));
        Family.Moments(eta, vz, v);
        for (int i = 0; i < eta.Length; i++)
            (v[i], vz[i]) = (weights[i] * v[i], weights[i] * (v[i] * eta[i] + labels[i] - vz[i]));
        return [v, vz];
    }
}
