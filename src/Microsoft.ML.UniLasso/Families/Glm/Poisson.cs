using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Families.Glm;

/// <summary>The Poisson likelihood with a log link.</summary>
internal sealed class Poisson(double[] labels) : IteratedFamily(labels)
{
    // A larger η is as wrong as this one, and squares of its mean still fit a double.
    private const double LargestEta = 200;

    public override double LargestMean => double.PositiveInfinity;

    public override double Link(double mean) => Math.Log(mean > 0 ? mean : LeastMean);

    public override double StartingMean(double label) => label + 0.1;

    public override void Moments(ReadOnlySpan<double> eta, Span<double> means, Span<double> variances)
    {
        Mean(eta, means);
        means.CopyTo(variances);
    }

    public override void Cumulants(Span<double> eta, Span<double> scratch) => Mean(eta, eta);

    public override Loss CreateLoss(double[] weights, double[]? offsets) => new PoissonLoss(this, weights, offsets);

    [MethodImpl(Jit.InnerLoop)]
    protected override void Deviances(Span<double> scores, ReadOnlySpan<double> y, Span<double> scratch)
    {
        Mean(scores, scratch);
        for (int i = 0; i < scores.Length; i++)
            scores[i] = 2 * (scratch[i] - y[i] + y[i] * (Link(y[i]) - Math.Min(scores[i], LargestEta)));
    }

    private static void Mean(ReadOnlySpan<double> eta, Span<double> means)
    {
        VectorKernels.Clamp(eta, -LargestEta, LargestEta, means);
        ExpLogKernels.Exp(means);
    }

    /// <summary>
    /// In double precision, because with large counts the deviance is a small difference of large terms.
    /// </summary>
    private sealed class PoissonLoss : Loss
    {
        private readonly double[] _labels, _logLabels, _weights, _base, _eta, _means;
        private readonly double _floor;

        public PoissonLoss(Poisson family, double[] weights, double[]? offsets)
            : base(weights.Length)
        {
            (_labels, _weights, _logLabels) = (family.Labels, weights, Array.ConvertAll(family.Labels, family.Link));
            _base = offsets?.ToArray() ?? new double[weights.Length];
            (_eta, _means, Curvature) = (new double[weights.Length], new double[weights.Length], Scratch.Rent());
            double mean = VectorKernels.Dot(_labels, weights);
            Mean(_base, _means);
            Centre = family.Link(mean) - Math.Log(VectorKernels.Dot(_means, weights));
            VectorKernels.Affine(_base, 1, Centre, _base);
            _floor = CurvatureFloor * mean;

            // Where the null model already gives every count, all that is left to fit is rounding.
            IsDegenerate = mean == 0 || Enumerable.Range(0, weights.Length)
                .All(row => weights[row] == 0 || (_labels[row] > 0 && Math.Abs(_logLabels[row] - _base[row]) < 1e-12));
        }

        [MethodImpl(Jit.InnerLoop)]
        public override double Evaluate(RowVector eta, RowVector residual, RowRange rows)
        {
            Span<double> scores = _eta.AsSpan(rows.Start, rows.Length), means = _means.AsSpan(rows.Start, rows.Length);
            Span<float> fits = eta.Span, residuals = residual.Span;
            for (int i = rows.Start; i < rows.End; i++)
                _eta[i] = fits[i] + _base[i];
            Mean(scores, means);
            double loss = 0;
            for (int i = rows.Start; i < rows.End; i++)
            {
                double error = _labels[i] - _means[i];
                residuals[i] = (float)(_weights[i] * error);
                loss += _weights[i] * (_labels[i] * (_logLabels[i] - _eta[i]) - error);
            }

            TotalCurvature = (rows.Start == 0 ? _floor : TotalCurvature) + VectorKernels.Dot(
                means, _weights.AsSpan(rows.Start));
            return Math.Max(loss, 0);
        }

        public override void HoldCurvature(RowVector eta)
        {
            VectorKernels.Affine(_means, 1, _floor, _eta);
            VectorKernels.Multiply<double>(_eta, _weights, _eta);
            VectorKernels.Narrow(_eta, 0, 1, _weights, Curvature.Span);
        }
    }
}
