using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>
/// Breslow's partial likelihood at one η. Rows are in descending order of time, so a risk set is a prefix and every quantity is a
/// running sum. Risks are relative to a shift, which changes between segments of rows where η spans more than a double can hold.
/// </summary>
internal sealed class RiskSets(EventTable events)
{
    private const double WidestSegment = 100, LeastLogRisk = -300;

    // Risk sets start from this, so that rows before the first weighted one divide 0 by something.
    private const double Tiny = 1e-150;

    private readonly double[] _risks = new double[events.Length], _totals = new double[events.Length], _work = new double[events.Length];

    // Each row's own step of the hazard, d / S; then d / S²; then the sum of the steps up to its time.
    private readonly double[] _steps = new double[events.Length], _squaredSteps = new double[events.Length], _hazards = new double[events.Length];
    private readonly List<(int Start, double Shift)> _segments = [];

    /// <summary>Moves to η, and returns half the deviance there.</summary>
    public double Evaluate(ReadOnlySpan<double> eta)
    {
        Update(eta);
        ExpLogKernels.Log(_totals, _work);
        double logTotals = VectorKernels.Dot(_work, events.Tied) + _segments[0].Shift * events.Total;
        double loss = logTotals - VectorKernels.Dot(events.Own, eta) - events.Saturated;
        for (int s = 1; s < _segments.Count; s++)
            loss += (_segments[s].Shift - _segments[0].Shift) * TensorPrimitives.Sum<double>(events.Tied.AsSpan(Rows(s)));
        return Math.Max(loss, 0);
    }

    /// <summary>Moves to η.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Update(ReadOnlySpan<double> eta)
    {
        _segments.Clear();
        _segments.Add((0, eta[events.FirstWeightedRow]));
        ReadOnlySpan<Vector<double>> scores = eta.Lanes();
        Span<Vector<double>> r = _risks.Lanes();
        Vector<double> shift = new(_segments[0].Shift), least = new(LeastLogRisk), largest = default;
        for (int i = 0; i < r.Length; i++)
            largest = Simd.Max(largest, r[i] = Simd.Max(scores[i] - shift, least));
        if (Simd.Largest(largest) > WidestSegment)
            SplitIntoSegments(eta);

        ExpLogKernels.Exp(_risks);
        VectorKernels.Multiply<double>(_risks, events.Weights, _risks);
        SumOverRiskSets(_risks, _totals, Tiny);
    }

    /// <summary>Minus the gradient in η: w × event − r A.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void GetResiduals(Span<double> residuals)
    {
        Span<Vector<double>> steps = _steps.Lanes(), tied = events.Tied.Lanes(), totals = _totals.Lanes();
        for (int i = 0; i < steps.Length; i++)
            steps[i] = tied[i] / totals[i];
        SumOverEarlierEvents(_steps, _hazards, power: 1);
        Span<Vector<double>> r = _risks.Lanes(), a = _hazards.Lanes(), own = events.Own.Lanes(), g = residuals.Lanes();
        for (int i = 0; i < r.Length; i++)
            g[i] = own[i] - r[i] * a[i];
    }

    /// <summary>After <see cref="GetResiduals"/>: the Hessian's diagonal, r A − r² B.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void GetCurvatures(Span<double> curvatures)
    {
        Span<Vector<double>> steps = _steps.Lanes(), totals = _totals.Lanes(), squared = _squaredSteps.Lanes();
        for (int i = 0; i < steps.Length; i++)
            squared[i] = steps[i] / totals[i];
        SumOverEarlierEvents(_squaredSteps, _work, power: 2);
        Span<Vector<double>> r = _risks.Lanes(), a = _hazards.Lanes(), b = _work.Lanes(), v = curvatures.Lanes();
        for (int i = 0; i < r.Length; i++)
            v[i] = Simd.Max(r[i] * (a[i] - r[i] * b[i]), Vector<double>.Zero);
    }

    /// <summary>After <see cref="GetCurvatures"/>: x ← (H + floor × W) x, for the whole Hessian.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void ApplyHessian(Span<double> x, double floor)
    {
        VectorKernels.Multiply<double>(_risks, x, _work);
        SumOverRiskSets(_work, _work, 0);
        VectorKernels.Multiply<double>(_work, _squaredSteps, _work);
        SumOverEarlierEvents(_work, _work, power: 1);
        Span<Vector<double>> r = _risks.Lanes(), a = _hazards.Lanes(), means = _work.Lanes(), w = events.Weights.Lanes(), result = x.Lanes();
        for (int i = 0; i < result.Length; i++)
            result[i] = r[i] * (a[i] * result[i] - means[i]) + floor * w[i] * result[i];
    }

    /// <summary>The cumulative hazard for a score of 0, at each of the ascending event times.</summary>
    [MethodImpl(Jit.InnerLoop)]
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

    [MethodImpl(Jit.InnerLoop)]
    private void SplitIntoSegments(ReadOnlySpan<double> eta)
    {
        double shift = _segments[0].Shift;
        for (int row = 0; row < _risks.Length; row++)
        {
            if (eta[row] > shift + WidestSegment && events.Weights[row] > 0)
                _segments.Add((row, shift = eta[row]));
            _risks[row] = Math.Clamp(eta[row] - shift, LeastLogRisk, WidestSegment);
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
