using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Families.Glm;

/// <summary>The logistic likelihood, for labels 0 and 1.</summary>
internal sealed class Binomial(double[] labels) : IteratedFamily(labels)
{
    public override double LargestMean => 1;

    public override double Link(double mean) => mean is > 1e-15 and < 1 - 1e-15
        ? Math.Log(mean / (1 - mean))
        : Link(Math.Clamp(mean, LeastMean, 1 - LeastMean));

    public override double StartingMean(double label) => (label + 0.5) / 2;

    public override void Moments(ReadOnlySpan<double> eta, Span<double> means, Span<double> variances)
    {
        // With the odds clamped, neither 1 / (1 + odds) nor its square leaves the range of a double.
        VectorKernels.Clamp(eta, -300, 300, means);
        ExpLogKernels.Exp(means);
        FromOdds(means, variances);
    }

    [MethodImpl(Jit.InnerLoop)]
    public override void Cumulants(Span<double> eta, Span<double> scratch)
    {
        VectorKernels.Clamp(eta, -40, 40, scratch);
        Softplus(scratch);
        Span<Vector<double>> values = eta.Lanes(), clamped = scratch.Lanes();
        for (int i = 0; i < values.Length; i++)
            values[i] = Simd.Max(values[i], clamped[i]);
    }

    public override Loss CreateLoss(double[] weights, double[]? offsets) => new LogisticLoss(this, weights, offsets);

    [MethodImpl(Jit.InnerLoop)]
    protected override void Deviances(Span<double> scores, ReadOnlySpan<double> y, Span<double> scratch)
    {
        var limit = new Vector<double>(Link(1));
        Span<Vector<double>> margins = scores.Lanes();
        ReadOnlySpan<Vector<double>> labels = y.Lanes();
        for (int i = 0; i < margins.Length; i++)
            margins[i] = Simd.Min(Simd.Max(margins[i], -limit), limit) * (Vector<double>.One - labels[i] - labels[i]);
        Softplus(scores);
        VectorKernels.Affine(scores, 2, 0, scores);
    }

    private static void Softplus(Span<double> values)
    {
        ExpLogKernels.Exp(values);
        VectorKernels.Affine(values, 1, 1, values);
        ExpLogKernels.Log(values, values);
    }

    [MethodImpl(Jit.InnerLoop)]
    private static void FromOdds(Span<double> means, Span<double> variances)
    {
        Span<Vector<double>> mean = means.Lanes(), variance = variances.Lanes();
        for (int i = 0; i < mean.Length; i++)
        {
            Vector<double> complement = Vector<double>.One / (Vector<double>.One + mean[i]);
            mean[i] *= complement;
            variance[i] = mean[i] * complement;
        }
    }
}
