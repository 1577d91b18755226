using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.UniLasso;

/// <summary>
/// Breslow's partial likelihood at one η. Rows are in descending order of time, so a risk set is a prefix and every quantity is a
/// running sum. Risks are relative to a shift, which changes between segments of rows where η spans more than a double can hold.
/// </summary>
internal sealed class RiskSets(EventTable events)
{
    private const double WidestSegment = 100;

    // Risk sets start from this, so that rows before the first weighted one divide 0 by something.
    private const double Tiny = 1e-150;

    private readonly double[] _risks = new double[events.Length], _totals = new double[events.Length], _work = new double[events.Length];

    // Each row's own step of the hazard, d / S, and the sum of the steps up to its time.
    private readonly double[] _steps = new double[events.Length], _hazards = new double[events.Length];
    private readonly List<(int Start, double Shift)> _segments = [];

    /// <summary>Moves to η, and returns half the deviance there.</summary>
    public double Evaluate(ReadOnlySpan<double> eta)
    {
        Update(eta);
        TensorPrimitives.Log<double>(_totals, _work);
        for (int s = 0; s < _segments.Count; s++)
            TensorPrimitives.Add(_work.AsSpan(Rows(s)), _segments[s].Shift, _work.AsSpan(Rows(s)));
        return Math.Max(TensorPrimitives.Dot<double>(_work, events.Tied) - TensorPrimitives.Dot(eta[..events.Length], events.Own) - events.Saturated, 0);
    }

    /// <summary>Moves to η.</summary>
    public void Update(ReadOnlySpan<double> eta)
    {
        eta = eta[..events.Length];
        FindSegments(eta);
        for (int s = 0; s < _segments.Count; s++)
            TensorPrimitives.Subtract(eta[Rows(s)], _segments[s].Shift, _risks.AsSpan(Rows(s)));
        TensorPrimitives.Clamp(_risks, -3 * WidestSegment, WidestSegment, _risks);
        TensorPrimitives.Exp<double>(_risks, _risks);
        TensorPrimitives.Multiply<double>(_risks, events.Weights, _risks);
        SumOverRiskSets(_risks, _totals, Tiny);
    }

    /// <summary>Minus the gradient in η: w × event − r A.</summary>
    public void GetResiduals(Span<double> residuals)
    {
        TensorPrimitives.Divide<double>(events.Tied, _totals, _steps);
        SumOverEarlierEvents(_steps, _hazards, power: 1);
        TensorPrimitives.Multiply<double>(_risks, _hazards, residuals);
        TensorPrimitives.Subtract(events.Own, residuals[..events.Length], residuals);
    }

    /// <summary>After <see cref="GetResiduals"/>: the Hessian's diagonal, r A − r² B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void GetCurvatures(Span<double> curvatures)
    {
        TensorPrimitives.Divide<double>(_steps, _totals, _work);
        SumOverEarlierEvents(_work, _work, power: 2);
        Span<Vector<double>> r = _risks.Lanes(), a = _hazards.Lanes(), b = _work.Lanes(), v = curvatures.Lanes();
        for (int i = 0; i < r.Length; i++)
            v[i] = Vector.Max(r[i] * (a[i] - r[i] * b[i]), Vector<double>.Zero);
    }

    /// <summary>After <see cref="GetResiduals"/>: x ← (H + floor × W) x, for the whole Hessian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ApplyHessian(Span<double> x, double floor)
    {
        TensorPrimitives.Multiply<double>(_risks, x, _work);
        SumOverRiskSets(_work, _work, 0);
        Span<Vector<double>> means = _work.Lanes(), totals = _totals.Lanes(), steps = _steps.Lanes();
        for (int i = 0; i < means.Length; i++)
            means[i] = means[i] / totals[i] * steps[i];
        SumOverEarlierEvents(_work, _work, power: 1);
        Span<Vector<double>> r = _risks.Lanes(), a = _hazards.Lanes(), w = events.Weights.Lanes(), result = x.Lanes();
        for (int i = 0; i < result.Length; i++)
            result[i] = r[i] * (a[i] * result[i] - means[i]) + floor * w[i] * result[i];
    }

    /// <summary>The cumulative hazard for a score of 0, at each of the ascending event times.</summary>
    public double[] BaselineHazard()
    {
        double[] hazards = new double[events.LastRows.Length];
        double sum = 0;
        for (int k = 0, s = _segments.Count - 1; k < hazards.Length; k++)
        {
            int row = events.LastRows[k];
            while (_segments[s].Start > row)
                s--;
            sum += events.Tied[row] / _totals[row] * Math.Exp(-_segments[s].Shift);
            hazards[k] = Math.Min(sum, double.MaxValue);
        }

        return hazards;
    }

    private Range Rows(int segment) => _segments[segment].Start..(segment + 1 < _segments.Count ? _segments[segment + 1].Start : events.Length);

    private void FindSegments(ReadOnlySpan<double> eta)
    {
        double shift = eta[events.FirstWeightedRow];
        _segments.Clear();
        _segments.Add((0, shift));
        if (TensorPrimitives.Max(eta) <= shift + WidestSegment)
            return;
        for (int row = 0; row < eta.Length; row++)
        {
            if (eta[row] > shift + WidestSegment && events.Weights[row] > 0)
                _segments.Add((row, shift = eta[row]));
        }
    }

    private void SumOverRiskSets(double[] values, double[] sums, double start)
    {
        for (int s = 0; s < _segments.Count; s++)
        {
            double carried = s == 0 ? start : start * Math.Exp(_segments[s - 1].Shift - _segments[s].Shift);
            start = ScanKernels.Forward(values.AsSpan(Rows(s)), sums.AsSpan(Rows(s)), carried);
        }
    }

    /// <summary>For values that are in units of a risk to the minus <paramref name="power"/>.</summary>
    private void SumOverEarlierEvents(double[] values, double[] sums, int power)
    {
        double carried = 0;
        for (int s = _segments.Count - 1; s >= 0; s--)
        {
            carried = ScanKernels.Backward(values.AsSpan(Rows(s)), sums.AsSpan(Rows(s)), carried);
            carried *= s == 0 ? 1 : Math.Exp(power * (_segments[s - 1].Shift - _segments[s].Shift));
        }
    }
}
