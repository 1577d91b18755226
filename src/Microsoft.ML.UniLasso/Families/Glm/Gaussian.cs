using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Families.Glm;

/// <summary>Squared error.</summary>
internal sealed class Gaussian(double[] labels) : GlmFamily(labels)
{
    /// <summary>The weighted mean, which is exact where all the weighted values are equal.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static double Mean(double[] values, double[] weights)
    {
        double anchor = values[Array.FindIndex(weights, weight => weight > 0)];
        Span<Vector<double>> x = values.Lanes(), w = weights.Lanes();
        Vector<double> sum = default, anchors = new(anchor);
        for (int i = 0; i < x.Length; i++)
            sum += w[i] * (x[i] - anchors);
        return anchor + Vector.Sum(sum);
    }

    /// <summary>The labels less the offsets, centred and scaled to unit variance; all 0 if they do not vary.</summary>
    public (double[] Values, double Centre, double Scale) Standardise(double[] weights, double[]? offsets)
    {
        double[] values = (double[])Labels.Clone();
        if (offsets is not null)
            VectorKernels.Add(values, -1, offsets, values);
        double centre = Mean(values, weights);
        VectorKernels.Affine(values, 1, -centre, values);
        double deviation = Math.Sqrt(VectorKernels.WeightedSquares(values, weights));
        double scale = deviation > 0 ? deviation : 1;
        VectorKernels.Affine(values, 1 / scale, 0, values);
        return (values, centre, scale);
    }

    public override double Link(double mean) => mean;

    public override void Moments(ReadOnlySpan<double> eta, Span<double> means, Span<double> variances)
    {
        eta.CopyTo(means);
        variances.Fill(1);
    }

    public override StageOne CreateStageOne(double[] weights, StageOneSettings settings)
    {
        // Centring leaves no rounding error to fit, whether the mean is large or the label constant.
        double mean = Mean(Labels, weights);
        double[] residuals = new double[weights.Length];
        VectorKernels.Affine(Labels, 1, -mean, residuals);
        VectorKernels.Multiply<double>(residuals, weights, residuals);
        return OneStepFitter.Create(weights, new WorkingResponse(weights, residuals, mean), settings);
    }

    public override Loss CreateLoss(double[] weights, double[]? offsets) =>
        new SquaredError(Standardise(weights, offsets), weights);

    protected override void Deviances(Span<double> scores, ReadOnlySpan<double> y, Span<double> scratch)
    {
        VectorKernels.Add(scores, -1, y, scratch);
        VectorKernels.Multiply<double>(scratch, scratch, scores);
    }

    private sealed class SquaredError : Loss
    {
        private readonly RowVector _targets;

        public SquaredError((double[] Values, double Centre, double Scale) targets, double[] weights)
            : base(weights.Length)
        {
            (Centre, Scale, Curvature, _targets) = (targets.Centre, targets.Scale, Scratch.Rent(), Scratch.Rent());
            VectorKernels.Narrow(weights, 0, 1, weights, Curvature.Span);
            VectorKernels.Narrow(targets.Values, 0, 1, weights, _targets.Span);
        }

        public override bool IsQuadratic => true;

        [MethodImpl(Jit.InnerLoop)]
        public override double Evaluate(RowVector eta, RowVector residual, RowRange rows)
        {
            Span<Vector<float>> fits = eta.Lanes(rows), y = _targets.Lanes(rows), w = Curvature.Lanes(rows);
            Span<Vector<float>> r = residual.Lanes(rows);
            Vector<double> sum = default;
            for (int i = 0; i < fits.Length; i++)
            {
                Vector<float> error = y[i] - fits[i];
                r[i] = w[i] * error;
                sum += Simd.Fold(r[i] * error);
            }

            return Vector.Sum(sum) / 2;
        }

        public override void HoldCurvature(RowVector eta)
        {
            // It is the weights, whatever η.
        }
    }
}
