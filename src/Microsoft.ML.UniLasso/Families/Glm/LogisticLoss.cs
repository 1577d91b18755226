using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Families.Glm;

/// <summary>
/// The logistic loss in float32, written in the odds of the less likely class so that saturated rows keep their digits.
/// </summary>
internal sealed class LogisticLoss : Loss
{
    // The block's intermediate values stay in L1.
    private const int BlockRows = 1024;

    // Odds below exp of minus this are too small to matter, and their products would be slow subnormal numbers.
    private const float Saturated = 50;

    private readonly RowVector _base, _signs, _weights, _latestCurvature;
    private readonly float[] _odds = new float[BlockRows];

    public LogisticLoss(Binomial family, double[] weights, double[]? offsets)
        : base(weights.Length)
    {
        double share = Gaussian.Mean(family.Labels, weights);
        IsDegenerate = share is <= 0 or >= 1;
        Centre = offsets is null ? family.Link(share) : 0;
        (_base, _signs, _weights) = (Scratch.Rent(), Scratch.Rent(), Scratch.Rent());
        (_latestCurvature, Curvature) = (Scratch.Rent(), Scratch.Rent());
        VectorKernels.Narrow(family.Labels, 0.5, 2, weights, _signs.Span);
        VectorKernels.Narrow(weights, 0, 1, weights, _weights.Span);
        if (offsets is null)
            _base.Span.Fill((float)Centre);
        else
            VectorKernels.Narrow(offsets, 0, 1, weights, _base.Span);
    }

    public override double Evaluate(RowVector eta, RowVector residual, RowRange rows)
    {
        double loss = 0;
        TotalCurvature = rows.Start == 0 ? 0 : TotalCurvature;
        for (int start = rows.Start; start < rows.End; start += BlockRows)
            loss += EvaluateBlock(eta, residual, new RowRange(start, Math.Min(start + BlockRows, rows.End)));
        return loss;
    }

    public override void HoldCurvature(RowVector eta) => _latestCurvature.Span.CopyTo(Curvature.Span);

    /// <summary>For x from 0 to 1, by the series of 2 atanh(x / (2 + x)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> LogOnePlus(Vector<float> x)
    {
        Vector<float> s = x / (x + new Vector<float>(2)), z = s * s;
        Vector<float> sum = Simd.MultiplyAdd(Simd.MultiplyAdd(new(2f / 13), z, new(2f / 11)), z, new(2f / 9));
        sum = Simd.MultiplyAdd(Simd.MultiplyAdd(sum, z, new(2f / 7)), z, new(2f / 5));
        return s * Simd.MultiplyAdd(Simd.MultiplyAdd(sum, z, new(2f / 3)), z, new(2));
    }

    [MethodImpl(Jit.InnerLoop)]
    private double EvaluateBlock(RowVector eta, RowVector residual, RowRange rows)
    {
        Span<Vector<float>> fits = eta.Lanes(rows), bases = _base.Lanes(rows), signs = _signs.Lanes(rows);
        Span<Vector<float>> w = _weights.Lanes(rows);
        Span<Vector<float>> r = residual.Lanes(rows), v = _latestCurvature.Lanes(rows), odds = _odds.Lanes();
        Vector<float> one = Vector<float>.One, saturated = new(Saturated), floor = new(CurvatureFloor);
        Vector<float> curvatures = default;
        Vector<double> losses = default;
        for (int i = 0; i < fits.Length; i++)
            odds[i] = -Simd.Min(Vector.Abs(fits[i] + bases[i]), saturated);
        ExpLogKernels.Exp(_odds.AsSpan(0, rows.Length));
        for (int i = 0; i < fits.Length; i++)
        {
            Vector<float> margin = signs[i] * (fits[i] + bases[i]), likelier = one / (one + odds[i]);
            Vector<float> rarer = odds[i] * likelier;
            Vector<int> isWrong = Vector.LessThan(margin, Vector<float>.Zero);
            losses += Simd.Fold(w[i] * (LogOnePlus(odds[i]) - (margin & Vector.AsVectorSingle(isWrong))));
            r[i] = signs[i] * w[i] * Vector.ConditionalSelect(isWrong, likelier, rarer);
            v[i] = w[i] * (rarer * likelier + floor);
            curvatures += v[i];
        }

        TotalCurvature += Vector.Sum(curvatures);
        return Vector.Sum(losses);
    }
}
