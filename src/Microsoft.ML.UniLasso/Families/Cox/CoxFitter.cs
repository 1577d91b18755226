using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>A one-feature Cox model, by Newton steps, with approximate leave-one-out fits.</summary>
internal sealed class CoxFitter(CoxStart start) : UnivariateFitter
{
    // Two steps are far off on ordinary data; eight converge there.
    private const int DefaultSteps = 8;

    private readonly int _steps = start.Settings.Steps ?? DefaultSteps;
    private readonly SparseSlopeLikelihood? _sparse = start.Terms is null ? null : new(start, start.Terms);
    private DenseSlopeLikelihood? _dense;

    // The last step: the slope it was taken at, the slope it led to, and its Q and information, ridge included.
    private double _from, _slope, _diagonal, _information;
    private double _ridge;

    public override Line Fit(FeatureSample sample)
    {
        if (!sample.IsPooled)
            _dense ??= new DenseSlopeLikelihood(start);
        SlopeLikelihood likelihood = Likelihood(sample);
        SlopeDerivatives atZero = likelihood.Start(sample);
        _ridge = start.Settings.Ridge;
        Step(sample, 0, atZero);

        // Both happen to a feature that is constant within every risk set, such as one that tells the strata apart.
        bool isFlat = !(atZero.Score * atZero.Score > 1e-28 * start.Events.Total * _diagonal);
        if (isFlat || atZero.Information < 1e-11 * atZero.Diagonal)
        {
            _slope = 0;
            return new Line(0, 0);
        }

        // Giving the prior also to features with very few events would keep more noise features, not fewer.
        bool isUnbounded = likelihood.RanksEventsFirst(sample, Math.Sign(atZero.Score));
        if (isUnbounded && start.Settings.Steps is null)
        {
            _ridge += WeakPrior.Ridge(sample);
            Step(sample, 0, atZero);
        }

        if (_steps == MostPlainSteps)
        {
            likelihood.MoveTo(sample, _slope);
            Step(sample, _slope, likelihood.Differentiate(sample));
        }

        if (_steps <= MostPlainSteps && !Agrees(new Line(0, _slope), atZero.Score))
        {
            Step(sample, 0, likelihood.Start(sample));
            TakeShortenedSteps(sample, likelihood);
        }
        else if (_steps > MostPlainSteps)
        {
            TakeShortenedSteps(sample, likelihood);
        }

        return new Line(0, _slope) { IsUnbounded = isUnbounded };
    }

    [MethodImpl(Jit.InnerLoop)]
    public override void LeaveOneOut(FeatureSample sample, Span<double> fits)
    {
        SlopeLikelihood likelihood = Likelihood(sample);
        ReadOnlySpan<Vector<double>> x = sample.X.Lanes(), shares = likelihood.Shares.Lanes();
        ReadOnlySpan<Vector<double>> g = likelihood.Residuals.Lanes(), v = likelihood.Curvatures.Lanes();
        Span<Vector<double>> result = fits.Lanes();
        Vector<double> from = new(_from), slope = new(_slope), overQ = new(1 / _diagonal), least = new(LeastRemainder);
        for (int i = 0; i < x.Length; i++)
        {
            Vector<double> influence = x[i] * x[i] * (shares.IsEmpty ? overQ : overQ * shares[i]);
            Vector<double> leverage = influence * v[i], remainder = Simd.Max(Vector<double>.One - leverage, least);
            result[i] = ((slope - leverage * from) * x[i] - influence * g[i]) / remainder;
        }
    }

    /// <summary>
    /// Only close, as a feature also changes the residuals of rows where it is 0: the rarer, the less.
    /// </summary>
    public override void MixForZeros(FeatureSample sample, Span<double> mix) =>
        (mix[0], mix[1]) = (-_slope * sample.Mean, -sample.Mean * sample.Mean / _diagonal);

    private SlopeLikelihood Likelihood(FeatureSample sample) => sample.IsPooled ? _sparse! : _dense!;

    /// <summary>Halves each step until it does not raise the loss.</summary>
    private void TakeShortenedSteps(FeatureSample sample, SlopeLikelihood likelihood)
    {
        double loss = 0;
        for (int step = 1; (_slope - _from) * (_slope - _from) * _information > Converged * start.Events.Total; step++)
        {
            double trial = Objective();
            for (int halving = 0; !(trial <= loss); halving++)
            {
                if (halving == MostHalvings)
                {
                    _slope = _from;
                    return;
                }

                _slope = (_slope + _from) / 2;
                trial = Objective();
            }

            if (step >= _steps)
                return;
            loss = trial;
            Step(sample, _slope, likelihood.Differentiate(sample));
        }

        double Objective() => likelihood.MoveTo(sample, _slope) + _ridge * _slope * _slope / 2;
    }

    private void Step(FeatureSample sample, double from, SlopeDerivatives derivatives)
    {
        // The floor is for data that say nothing about the slope, such as a single event with no other row at risk.
        double floor = 1e-14 * sample.Deviation * sample.Deviation * start.Events.Total + 1e-200;
        _diagonal = Math.Max(derivatives.Diagonal + _ridge, floor);
        _information = Math.Max(derivatives.Information + _ridge, floor);
        _from = from;
        _slope = from + (derivatives.Score - _ridge * from) / _information;
    }
}
