using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Glm;

/// <summary>A one-feature GLM by iteratively reweighted lines.</summary>
internal sealed class GlmFitter(GlmStart start) : UnivariateFitter
{
    private const int MostDefaultSteps = 50;

    // Newton's method doubles the digits, so a step of under 1% of the way leaves an error of about 0.01%.
    private const double SmallStep = 0.01;

    private double[] _eta = [], _v = [], _vz = [];
    private double _ridge;

    // The last step, and the line that it was taken at: none for the first.
    private WeightedLine _step;
    private Line? _from;

    private Line NullModel => new(start.NullLevel, 0);

    public override Line Fit(FeatureSample sample)
    {
        if (_eta.Length == 0)
            (_eta, _v, _vz) = (new double[sample.Capacity], new double[sample.Capacity], new double[sample.Capacity]);

        double score = VectorKernels.Dot(sample.X, sample.Sum(GlmStart.WeightedLabels))
            - start.MeanLabel * VectorKernels.Dot(sample.X, sample.Weights);
        bool isFlat = Math.Abs(score) <= 1e-14 * sample.Deviation * start.LabelDeviation
            || start.LabelDeviation < 1e-7 * start.MeanLabel;
        bool isUnbounded = !isFlat && Separates(sample, Math.Sign(score));
        _ridge = start.Settings.Ridge + (isUnbounded && start.Settings.Steps is null ? WeakPrior.Ridge(sample) : 0);
        if (isFlat)
            Step(sample, NullModel);
        Line line = isFlat ? NullModel
            : start.Settings.Steps is { } steps ? TakeSteps(sample, steps, score)
            : Converge(sample, score);
        _step = _step with { Line = line };
        return line with { IsUnbounded = isUnbounded };
    }

    public override void LeaveOneOut(FeatureSample sample, Span<double> fits) =>
        _step.LeaveOneOut(sample, WorkingWeights(sample), WorkingResponses(sample), fits);

    public override void MixForZeros(FeatureSample sample, Span<double> mix)
    {
        double x = -sample.Mean, leverage = _step.UnitLeverage(x), fit = _step.Line.Level + _step.Line.Slope * x;

        // In such a row v = variance × u and v z = shift × u + t.
        Span<double> eta = stackalloc double[Simd.Width];
        Span<double> mean = stackalloc double[Simd.Width];
        Span<double> variance = stackalloc double[Simd.Width];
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
        mix[0] = _step.Line.Slope * x
            + series.Mix(leverage * (variance[0] * fit - shift), -leverage, leverage * variance[0], mix[position..]);
    }

    private ReadOnlySpan<double> WorkingWeights(FeatureSample sample) =>
        _from is null ? sample.Sum(GlmStart.FirstWeights) : _v.AsSpan(0, sample.Length);

    private ReadOnlySpan<double> WorkingResponses(FeatureSample sample) =>
        _from is null ? sample.Sum(GlmStart.FirstResponses) : _vz.AsSpan(0, sample.Length);

    /// <summary>
    /// Whether the likelihood keeps rising as the slope grows in this direction. It does if no row whose mean should
    /// stay above 0 lies below a row whose mean should stay finite. Most features show such a pair within a few rows.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    private bool Separates(FeatureSample sample, int direction)
    {
        // The sums of a pooled row are differences, which leave this much rounding.
        const double Rounding = 1e-11;
        ReadOnlySpan<double> x = sample.X, w = sample.Weights, wy = sample.Sum(GlmStart.WeightedLabels);
        double lowestPositive = double.MaxValue, highestFinite = double.MinValue, largest = start.Family.LargestMean;
        for (int i = 0; i < x.Length; i++)
        {
            if (!(w[i] > 0))
                continue;
            if (wy[i] > Rounding * w[i] * start.MeanLabel)
                lowestPositive = Math.Min(lowestPositive, direction * x[i]);
            if (wy[i] < (1 - Rounding) * w[i] * largest)
                highestFinite = Math.Max(highestFinite, direction * x[i]);
            if (lowestPositive < highestFinite)
                return false;
        }

        return true;
    }

    /// <summary>
    /// Plain steps while each is much shorter than the last, as for most features; else shortened ones.
    /// </summary>
    private Line Converge(FeatureSample sample, double score)
    {
        Line first = Step(sample, from: null), line = first;
        double length = _step.SquaredDistance(NullModel);
        for (int step = 1; step < MostDefaultSteps; step++)
        {
            Line next = Step(sample, line);
            double nextLength = _step.SquaredDistance(line);
            if (!(nextLength < length / 4) || !Agrees(next, score))
                break;
            if (IsSmallStep(line))
                return next;
            (line, length) = (next, nextLength);
        }

        return TakeShortenedSteps(sample, line, MostDefaultSteps);
    }

    private bool IsSmallStep(Line from) =>
        _step.SquaredDistance(from) <= SmallStep * SmallStep * _step.Curvature * _step.Line.Slope * _step.Line.Slope;

    private Line TakeSteps(FeatureSample sample, int steps, double score)
    {
        Line first = Step(sample, from: null);
        if (steps > MostPlainSteps)
            return TakeShortenedSteps(sample, first, steps - 1);
        Line line = steps == 1 ? first : Step(sample, first);
        return Agrees(line, score) ? line : TakeShortenedSteps(sample, first, MostPlainSteps - 1);
    }

    /// <summary>
    /// Any line that beats the null model has the sign of the score, and no shortened step gives that up.
    /// </summary>
    private Line TakeShortenedSteps(FeatureSample sample, Line line, int steps)
    {
        double nullLoss = LossAt(sample, NullModel), loss = LossAt(sample, line);
        if (!(loss < nullLoss))
            (line, loss) = (NullModel, nullLoss);
        double negligible = Converged * (Math.Abs(nullLoss) + start.MeanLabel);
        for (int step = 0; step < steps; step++)
        {
            Line next = Step(sample, line);
            if (_step.SquaredDistance(line) <= negligible || (start.Settings.Steps is null && IsSmallStep(line)))
                return next;

            double trial = LossAt(sample, next);
            for (int halvings = 1; !(trial <= loss); halvings++)
            {
                if (halvings == MostHalvings)
                    return line;
                next = new Line((next.Level + line.Level) / 2, (next.Slope + line.Slope) / 2);
                trial = LossAt(sample, next);
            }

            (line, loss) = (next, trial);
        }

        return line;
    }

    private double LossAt(FeatureSample sample, Line line)
    {
        Span<double> eta = _eta.AsSpan(0, sample.Length);
        VectorKernels.Affine(sample.X, line.Slope, line.Level, eta);
        double fitted = VectorKernels.Dot(eta, sample.Sum(GlmStart.WeightedLabels));
        start.Family.Cumulants(eta, sample.Scratch);
        return VectorKernels.Dot(eta, sample.Weights) - fitted + _ridge * line.Slope * line.Slope / 2;
    }

    private Line Step(FeatureSample sample, Line? from)
    {
        _from = from;
        if (from is { } line)
            Reweight(sample, line);
        _step = WeightedLine.Fit(sample.X, WorkingWeights(sample), WorkingResponses(sample), _ridge);
        return _step.Line;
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
