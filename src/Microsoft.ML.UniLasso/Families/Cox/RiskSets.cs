using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>
/// The partial likelihood and its derivatives at one η, each in O(n). With r a row's risk, S that of a risk set and d
/// the weight of its events, A = Σ d / S and B = Σ d / S² over the times when the row is at risk. Everything is
/// computed by Breslow's method, and then corrected at Efron's ties.
/// </summary>
internal sealed class RiskSets(EventTable events)
{
    // The risk of an empty risk set, so that its lack of events is divided by something.
    private const double Tiny = 1e-150;

    private readonly RelativeRisks _risks = new(events);
    private readonly EfronTie[] _ties = events.EfronTies;
    private readonly double[] _totals = new double[events.Length], _work = new double[events.Length];
    private readonly TermSums[] _tieSums = new TermSums[events.EfronTies.Length];
    private readonly double[] _tieWork = new double[events.EfronTies.Length];

    // A; and d / S² at the last row of each time. The loss alone needs neither.
    private double[] _hazards = [], _squaredSteps = [];

    /// <summary>Moves to η, and returns half the deviance there.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public double Evaluate(ReadOnlySpan<double> eta)
    {
        Update(eta);
        ExpLogKernels.Log(_totals, _work);
        double loss = VectorKernels.Dot(_work, events.Tied) + _risks.ShiftOfEvents();
        foreach (EfronTie tie in _ties)
            loss += tie.LogShrinkage(ShareOfRisk(tie));
        return Math.Max(loss - VectorKernels.Dot(events.Own, eta) - events.Saturated, 0);
    }

    /// <summary>Moves to η.</summary>
    public void Update(ReadOnlySpan<double> eta)
    {
        _risks.Update(eta);
        _risks.SumOverRiskSets(_risks.Values, _totals, Tiny);
    }

    /// <summary>Minus the gradient in η: w × event − r A.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void GetResiduals(Span<double> residuals)
    {
        if (_hazards.Length == 0)
            (_hazards, _squaredSteps) = (new double[events.Length], new double[events.Length]);
        FindSteps(_hazards);
        _risks.SumOverTimesAtRisk(_hazards, _hazards, power: 1);
        for (int k = 0; k < _ties.Length; k++)
            _ties[k].Subtract(_tieSums[k].MissedStep, _hazards);

        Span<Vector<double>> r = _risks.Values.Lanes(), a = _hazards.Lanes(), own = events.Own.Lanes();
        Span<Vector<double>> g = residuals.Lanes();
        for (int i = 0; i < r.Length; i++)
            g[i] = own[i] - r[i] * a[i];
    }

    /// <summary>
    /// After <see cref="GetResiduals"/>: the Hessian's diagonal, r A − r² B. Where weights are counts, it is the sum
    /// over the rows that a row stands for, which divides the second term by the count.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public void GetCurvatures(Span<double> curvatures)
    {
        Span<Vector<double>> tied = events.Tied.Lanes(), totals = _totals.Lanes(), squared = _squaredSteps.Lanes();
        for (int i = 0; i < squared.Length; i++)
            squared[i] = tied[i] / (totals[i] * totals[i]);
        for (int k = 0; k < _ties.Length; k++)
            _squaredSteps[_ties[k].LastRow] = _tieSums[k].Square;
        _risks.SumOverTimesAtRisk(_squaredSteps, _work, power: 2);
        for (int k = 0; k < _ties.Length; k++)
            _ties[k].Subtract(_tieSums[k].MissedSquare, _work);
        if (events.Shares is { } shares)
            VectorKernels.Multiply<double>(_work, shares, _work);

        Span<Vector<double>> r = _risks.Values.Lanes(), a = _hazards.Lanes(), b = _work.Lanes(), v = curvatures.Lanes();
        for (int i = 0; i < r.Length; i++)
            v[i] = Simd.Max(r[i] * (a[i] - r[i] * b[i]), Vector<double>.Zero);
    }

    /// <summary>After <see cref="GetCurvatures"/>: x ← (H + floor × W) x, for the full Hessian.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void ApplyHessian(Span<double> x, double floor)
    {
        VectorKernels.Multiply<double>(_risks.Values, x, _work);
        for (int k = 0; k < _ties.Length; k++)
            _tieWork[k] = _ties[k].Sum(_work);
        _risks.SumOverRiskSets(_work, _work, 0);
        ScaleBySquaredSteps();
        _risks.SumOverTimesAtRisk(_work, _work, power: 1);
        for (int k = 0; k < _ties.Length; k++)
            _ties[k].Subtract(_tieWork[k], _work);

        Span<Vector<double>> r = _risks.Values.Lanes(), a = _hazards.Lanes(), means = _work.Lanes();
        Span<Vector<double>> w = events.Weights.Lanes(), result = x.Lanes();
        for (int i = 0; i < result.Length; i++)
            result[i] = r[i] * (a[i] * result[i] - means[i]) + floor * w[i] * result[i];
    }

    /// <summary>The steps of the cumulative hazard for a score of 0, at <see cref="EventTable.LastRows"/>.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void GetBaselineSteps(double[] steps)
    {
        FindSteps(_work);
        for (int k = 0; k < steps.Length; k++)
            steps[k] = _work[events.LastRows[k]];
        _risks.Unshift(events.LastRows, steps);
    }

    private double ShareOfRisk(EfronTie tie) => Math.Min(tie.Sum(_risks.Values) / _totals[tie.LastRow], 1);

    /// <summary>d / S at the last row of each time, and 0 elsewhere.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void FindSteps(double[] result)
    {
        Span<Vector<double>> steps = result.Lanes(), tied = events.Tied.Lanes(), totals = _totals.Lanes();
        for (int i = 0; i < steps.Length; i++)
            steps[i] = tied[i] / totals[i];
        for (int k = 0; k < _ties.Length; k++)
        {
            _tieSums[k] = _ties[k].Sums(_totals[_ties[k].LastRow], ShareOfRisk(_ties[k]));
            result[_ties[k].LastRow] = _tieSums[k].Step;
        }
    }

    /// <summary>
    /// From X = Σ r x over each risk set, and Y over each tie's events, makes Σ m (X − f Y) / D² for the time, and the
    /// part of that which the tied events miss.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    private void ScaleBySquaredSteps()
    {
        for (int k = 0; k < _ties.Length; k++)
        {
            (int row, TermSums sums) = (_ties[k].LastRow, _tieSums[k]);
            (double ofRiskSet, double ofEvents) = (_work[row], _tieWork[k]);
            _tieWork[k] = sums.SquareOnce * ofRiskSet - sums.SquareTwice * ofEvents;
            _work[row] = ofRiskSet - sums.SquareOnce / sums.Square * ofEvents;
        }

        VectorKernels.Multiply<double>(_work, _squaredSteps, _work);
    }
}
