using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Glm;

/// <summary>A one-feature GLM by iteratively reweighted lines. It works with v z, which stays finite where the mean saturates.</summary>
internal sealed class GlmFitter(GlmStart start) : UnivariateFitter
{
    private double[] _eta = [], _v = [], _vz = [];

    // The last step: the line it was taken at (none for the first), the line it led to, and its sums.
    private Line? _from;
    private Line _line;
    private double _totalWeight, _centre, _spread;

    public override Line Fit(FeatureSample sample)
    {
        if (_eta.Length == 0 && !start.Family.IsLinear)
            (_eta, _v, _vz) = (new double[sample.Capacity], new double[sample.Capacity], new double[sample.Capacity]);
        _line = Step(sample, from: null);
        if (!start.Family.IsLinear)
            Iterate(sample);
        return _line with { Level = _line.Level + start.Origin };
    }

    [MethodImpl(Jit.InnerLoop)]
    public override void LeaveOneOut(FeatureSample sample, Span<double> fits)
    {
        ReadOnlySpan<Vector<double>> x = sample.X.Lanes(), v = WorkingWeights(sample).Lanes(), vz = WorkingResponses(sample).Lanes();
        Span<Vector<double>> result = fits.Lanes();
        Vector<double> level = new(_line.Level), slope = new(_line.Slope), centre = new(_centre), least = new(LeastRemainder);
        Vector<double> atCentre = new(1 / _totalWeight), perSquare = new(1 / _spread);
        for (int i = 0; i < x.Length; i++)
        {
            Vector<double> fit = slope * x[i], distance = x[i] - centre, reach = atCentre + distance * distance * perSquare;
            result[i] = fit + reach * (v[i] * (level + fit) - vz[i]) / Simd.Max(Vector<double>.One - reach * v[i], least);
        }
    }

    public override void MixForZeros(FeatureSample sample, Span<double> mix)
    {
        double x = -sample.Mean, reach = 1 / _totalWeight + (x - _centre) * (x - _centre) / _spread, fit = _line.Level + _line.Slope * x;

        // In such a row v = variance × u and v z = shift × u + t.
        Span<double> eta = stackalloc double[Simd.Width], mean = stackalloc double[Simd.Width], variance = stackalloc double[Simd.Width];
        variance[0] = 1;
        if (_from is { } from)
        {
            eta[0] = from.Level + from.Slope * x;
            start.Family.Moments(eta, mean, variance);
        }

        double shift = variance[0] * eta[0] - mean[0];
        (LeverageSeries series, int position) = _from is null && start.FirstSeries is { } first
            ? (first, 1 + start.LaterSeries!.Vectors.Length)
            : (start.LaterSeries!, 1);
        mix.Clear();
        mix[0] = _line.Slope * x + series.Mix(reach * (variance[0] * fit - shift), -reach, reach * variance[0], mix[position..]);
    }

    private ReadOnlySpan<double> WorkingWeights(FeatureSample sample) =>
        _from is null ? sample.Sum(GlmStart.FirstWeights) : _v.AsSpan(0, sample.Length);

    private ReadOnlySpan<double> WorkingResponses(FeatureSample sample) =>
        _from is null ? sample.Sum(GlmStart.FirstResponses) : _vz.AsSpan(0, sample.Length);

    private void Iterate(FeatureSample sample)
    {
        Line first = _line, nothing = new(start.NullLevel, 0);
        double score = VectorKernels.Dot(sample.X, sample.Sum(GlmStart.WeightedLabels))
            - start.MeanLabel * VectorKernels.Dot(sample.X, sample.Weights);
        if (Math.Abs(score) <= 1e-14 * sample.Deviation * start.LabelDeviation || start.LabelDeviation < 1e-7 * start.MeanLabel)
        {
            Step(sample, nothing);
            _line = nothing;
            return;
        }

        if (start.Steps <= MostPlainSteps)
        {
            _line = start.Steps == 1 ? first : Step(sample, first);
            if (Agrees(_line, score))
                return;
        }

        // Any line that beats the null model has the sign of the score, and no shortened step gives that up.
        double nullLoss = LossAt(sample, nothing), loss = LossAt(sample, first);
        (_line, loss) = loss < nullLoss ? (first, loss) : (nothing, nullLoss);
        double negligible = Converged * (Math.Abs(nullLoss) + start.MeanLabel);
        for (int step = 1; step < Math.Max(start.Steps, MostPlainSteps) && TakeShortenedStep(sample, ref loss, negligible);)
            step++;
    }

    /// <summary>Returns false once there is nothing more to gain.</summary>
    private bool TakeShortenedStep(FeatureSample sample, ref double loss, double negligible)
    {
        Line from = _line, to = Step(sample, from);
        double slopeChange = to.Slope - from.Slope, levelChange = to.Level - from.Level + slopeChange * _centre;
        if (_totalWeight * levelChange * levelChange + _spread * slopeChange * slopeChange <= negligible)
        {
            _line = to;
            return false;
        }

        for (int halving = 0; halving < MostHalvings; halving++, to = new Line((to.Level + from.Level) / 2, (to.Slope + from.Slope) / 2))
        {
            double trial = LossAt(sample, to);
            if (!(trial <= loss))
                continue;
            (_line, loss) = (to, trial);
            return true;
        }

        return false;
    }

    private double LossAt(FeatureSample sample, Line line)
    {
        Span<double> eta = _eta.AsSpan(0, sample.Length);
        VectorKernels.Affine(sample.X, line.Slope, line.Level, eta);
        double fitted = VectorKernels.Dot(eta, sample.Sum(GlmStart.WeightedLabels));
        start.Family.Cumulants(eta, sample.Scratch);
        return VectorKernels.Dot(eta, sample.Weights) - fitted + start.Ridge * line.Slope * line.Slope / 2;
    }

    /// <summary>The weighted line of z on x.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private Line Step(FeatureSample sample, Line? from)
    {
        _from = from;
        if (from is { } line)
            Reweight(sample, line);
        ReadOnlySpan<Vector<double>> x = sample.X.Lanes(), v = WorkingWeights(sample).Lanes(), vz = WorkingResponses(sample).Lanes();
        Vector<double> weights = default, moment = default, responses = default, squares = default, products = default;
        for (int i = 0; i < x.Length; i++)
        {
            weights += v[i];
            moment += v[i] * x[i];
            responses += vz[i];
        }

        _totalWeight = Math.Max(Vector.Sum(weights), 1e-300);
        _centre = Vector.Sum(moment) / _totalWeight;
        var centre = new Vector<double>(_centre);
        for (int i = 0; i < x.Length; i++)
        {
            Vector<double> distance = x[i] - centre;
            squares += v[i] * distance * distance;
            products += vz[i] * distance;
        }

        _spread = Math.Max(Vector.Sum(squares) + start.Ridge, 1e-200);
        double slope = Vector.Sum(products) / _spread;
        return new Line(Vector.Sum(responses) / _totalWeight - slope * _centre, slope);
    }

    [MethodImpl(Jit.InnerLoop)]
    private void Reweight(FeatureSample sample, Line line)
    {
        int length = sample.Length;
        VectorKernels.Affine(sample.X, line.Slope, line.Level, _eta);
        start.Family.Moments(_eta.AsSpan(0, length), _vz.AsSpan(0, length), _v.AsSpan(0, length));
        ReadOnlySpan<Vector<double>> w = sample.Weights.Lanes(), wy = sample.Sum(GlmStart.WeightedLabels).Lanes();
        Span<Vector<double>> eta = _eta.Lanes(), v = _v.Lanes(), vz = _vz.Lanes();
        for (int i = 0; i < w.Length; i++)
        {
            v[i] *= w[i];
            vz[i] = v[i] * eta[i] + (wy[i] - w[i] * vz[i]);
        }
    }
}
