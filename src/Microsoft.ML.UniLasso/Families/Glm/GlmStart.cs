using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Glm;

/// <summary>What every one-feature GLM starts from: the null model, and v and v z of the first Newton step.</summary>
internal sealed class GlmStart
{
    /// <summary>Positions in <see cref="RowSums"/>, after the weights.</summary>
    public const int WeightedLabels = 1, FirstWeights = 2, FirstResponses = 3;

    private readonly RowSums _rows;

    public GlmStart(IteratedFamily family, double[] weights, StageOneSettings settings)
    {
        (Family, Settings) = (family, settings);
        double[] weighted = new double[weights.Length];
        VectorKernels.Multiply<double>(family.Labels, weights, weighted);
        MeanLabel = VectorKernels.Sum(weighted);
        double variance = VectorKernels.WeightedSquares(family.Labels, weights) - MeanLabel * MeanLabel;
        LabelDeviation = Math.Sqrt(Math.Max(variance, 0));
        NullLevel = family.Link(MeanLabel);

        (double[] v, double[] vz) = FirstStep(weights);
        bool endsAtFirstStep = settings.Steps == 1;
        int[] leverages = endsAtFirstStep ? [0, FirstWeights] : [0];
        _rows = new RowSums([weights, weighted, v, vz], settings.IsSparse ? leverages : null);
        if (!settings.IsSparse)
            return;
        LaterSeries = new LeverageSeries(weights, weighted, _rows, settings.UnitWeight);
        FirstSeries = endsAtFirstStep ? new LeverageSeries(v, vz, _rows, settings.UnitWeight) : null;
    }

    public IteratedFamily Family { get; }

    public StageOneSettings Settings { get; }

    public double MeanLabel { get; }

    public double LabelDeviation { get; }

    public double NullLevel { get; }

    /// <summary>The basis for fits that end on a step in which all zero rows share their η.</summary>
    public LeverageSeries? LaterSeries { get; }

    /// <summary>The basis for fits that end on the first step, where that differs.</summary>
    public LeverageSeries? FirstSeries { get; }

    public StageOne ToStageOne() =>
        new(_rows, [.. LaterSeries?.Vectors ?? [], .. FirstSeries?.Vectors ?? []], NullLevel, () =>
            new GlmFitter(this));

    /// <summary>
    /// A given number of steps starts from each row's own label, as R does. The default starts from the null model,
    /// which is far closer where a class is rare or the rates are small.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    private (double[] V, double[] Vz) FirstStep(double[] weights)
    {
        double[] labels = Family.Labels, eta = new double[labels.Length];
        Array.Fill(eta, NullLevel);
        for (int i = 0; Settings.Steps is not null && i < eta.Length; i++)
            eta[i] = i > 0 && labels[i] == labels[i - 1] ? eta[i - 1] : Family.Link(Family.StartingMean(labels[i]));

        double[] vz = new double[labels.Length], v = new double[labels.Length];
        Family.Moments(eta, vz, v);
        for (int i = 0; i < eta.Length; i++)
            (v[i], vz[i]) = (weights[i] * v[i], weights[i] * (v[i] * eta[i] + labels[i] - vz[i]));
        return (v, vz);
    }
}
