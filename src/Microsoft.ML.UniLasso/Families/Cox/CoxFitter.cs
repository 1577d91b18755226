using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>What every one-feature Cox fit starts from: the loss and its derivatives at a slope of 0.</summary>
internal sealed record CoxStart(EventTable Events, double Loss, double[] Residuals, double[] Curvatures, int Steps, double Ridge);

/// <summary>A one-feature Cox model, by Newton steps with the diagonal of the Hessian.</summary>
internal sealed class CoxFitter(CoxStart start) : UnivariateFitter
{
    private readonly RiskSets _risks = new(start.Events);
    private readonly double[] _residuals = new double[start.Events.Length], _curvatures = new double[start.Events.Length];

    // The last step: the slope it was taken at, the slope it led to, and its curvature.
    private double _from, _slope, _spread;

    private double[] Residuals => _from == 0 ? start.Residuals : _residuals;

    private double[] Curvatures => _from == 0 ? start.Curvatures : _curvatures;

    public override Line Fit(FeatureSample sample)
    {
        _from = 0;
        double first = _slope = Step(sample);
        if (!(first * first * _spread > 1e-28 * start.Events.Total))
            return new Line(0, _slope = 0);
        if (start.Steps == MostPlainSteps)
        {
            _risks.Update(Eta(sample, first));
            _slope = StepFrom(sample, first);
        }

        if (start.Steps > MostPlainSteps || !Agrees(new Line(0, _slope), first))
            TakeShortenedSteps(sample);
        return new Line(0, _slope);
    }

    [MethodImpl(Jit.InnerLoop)]
    public override void LeaveOneOut(FeatureSample sample, Span<double> fits)
    {
        ReadOnlySpan<Vector<double>> x = sample.X.Lanes(), g = Residuals.Lanes(), v = Curvatures.Lanes();
        Span<Vector<double>> result = fits.Lanes();
        Vector<double> from = new(_from), slope = new(_slope), perSquare = new(1 / _spread), least = new(LeastRemainder);
        for (int i = 0; i < x.Length; i++)
        {
            Vector<double> reach = x[i] * x[i] * perSquare, leverage = reach * v[i];
            result[i] = ((slope - leverage * from) * x[i] - reach * g[i]) / Simd.Max(Vector<double>.One - leverage, least);
        }
    }

    /// <summary>Only close, as a feature also changes the residuals of rows where it is 0. The rarer the feature, the closer.</summary>
    public override void MixForZeros(FeatureSample sample, Span<double> mix) =>
        (mix[0], mix[1]) = (-_slope * sample.Mean, -sample.Mean * sample.Mean / _spread);

    private static Span<double> Eta(FeatureSample sample, double slope)
    {
        VectorKernels.Affine(sample.X, slope, 0, sample.Scratch);
        return sample.Scratch;
    }

    private void TakeShortenedSteps(FeatureSample sample)
    {
        _from = 0;
        _slope = Step(sample);
        double loss = start.Loss;
        for (int step = 1; (_slope - _from) * (_slope - _from) * _spread > Converged * start.Events.Total; step++)
        {
            double trial;
            for (int halving = 0; !((trial = _risks.Evaluate(Eta(sample, _slope)) + start.Ridge * _slope * _slope / 2) <= loss); halving++)
            {
                if (halving == MostHalvings)
                {
                    _slope = _from;
                    return;
                }

                _slope = (_slope + _from) / 2;
            }

            if (step >= start.Steps)
                return;
            (loss, _slope) = (trial, StepFrom(sample, _slope));
        }
    }

    /// <summary>A step from the slope that the risk sets were last moved to.</summary>
    private double StepFrom(FeatureSample sample, double slope)
    {
        _from = slope;
        _risks.GetResiduals(_residuals);
        _risks.GetCurvatures(_curvatures);
        return Step(sample);
    }

    private double Step(FeatureSample sample)
    {
        // The floor is for data that say nothing about the slope, such as a single event with no other row at risk.
        double floor = 1e-14 * sample.Deviation * sample.Deviation * start.Events.Total + 1e-200;
        _spread = Math.Max(VectorKernels.WeightedSquares(sample.X, Curvatures) + start.Ridge, floor);
        return _from + (VectorKernels.Dot(sample.X, Residuals) - start.Ridge * _from) / _spread;
    }
}
