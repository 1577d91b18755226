using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>
/// The risks w exp(η − shift), and the two running sums that all of Cox's model is made of. The shift keeps exp in
/// range. It is constant within a segment of rows: each stratum starts one, and so does a time whose η is far higher.
/// </summary>
internal sealed class RelativeRisks(EventTable events)
{
    private const double WidestSegment = 100, LeastLogRisk = -300;

    private readonly RiskOrder _order = events.Order;
    private readonly IntervalSums? _intervals = events.Order.HasLateEntries ? new(events.Order.Ends) : null;
    private readonly List<Segment> _segments = [];

    public double[] Values { get; } = new double[events.Length];

    [MethodImpl(Jit.InnerLoop)]
    public void Update(ReadOnlySpan<double> eta)
    {
        _segments.Clear();
        if (!_order.IsNested || !TryOneSegment(eta))
        {
            _segments.Clear();
            for (int stratum = 0; stratum + 1 < _order.StratumStarts.Length; stratum++)
                AddSegments(eta, _order.StratumStarts[stratum], _order.StratumStarts[stratum + 1]);
            Values.AsSpan(_order.Rows.Length).Clear();
        }

        ExpLogKernels.Exp(Values);
        VectorKernels.Multiply<double>(Values, events.Weights, Values);
    }

    /// <summary>The sum of the events' weights times their shifts.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public double ShiftOfEvents()
    {
        if (_segments.Count == 1)
            return _segments[0].Shift * events.Total;
        double sum = 0;
        for (int s = 0; s < _segments.Count; s++)
        {
            double weight = 0;
            foreach (double tied in events.Tied.AsSpan(Rows(s)))
                weight += tied;
            sum += _segments[s].Shift * weight;
        }

        return sum;
    }

    /// <summary>Turns values per unit of shifted risk into values per unit of exp(η), at ascending rows.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Unshift(int[] rows, double[] values)
    {
        for (int k = 0, s = 0; k < rows.Length; s++)
        {
            double factor = Math.Exp(-_segments[s].Shift);
            for (int end = Rows(s).End.Value; k < rows.Length && rows[k] < end; k++)
                values[k] *= factor;
        }
    }

    /// <summary>At the last row of each time, the sum over its risk set of values that are in units of risk.</summary>
    /// <param name="values">May be the same array as <paramref name="sums"/>.</param>
    /// <param name="sums">The result.</param>
    /// <param name="least">What an empty risk set sums to.</param>
    [MethodImpl(Jit.InnerLoop)]
    public void SumOverRiskSets(double[] values, double[] sums, double least)
    {
        if (_intervals is not null)
        {
            _intervals.Scatter(values, sums, least);
            return;
        }

        double sum = 0;
        for (int s = 0; s < _segments.Count; s++)
            sum = ScanKernels.Forward(values.AsSpan(Rows(s)), sums.AsSpan(Rows(s)), sum * _segments[s].Carry + least);
    }

    /// <summary>
    /// At each row, the sum over the times when it is at risk, of values that are in units of risk to the minus
    /// <paramref name="power"/>, 1 or 2.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public void SumOverTimesAtRisk(double[] values, double[] sums, int power)
    {
        if (_intervals is not null)
        {
            _intervals.Gather(values, sums);
            return;
        }

        double sum = 0;
        for (int s = _segments.Count - 1; s >= 0; s--)
        {
            double carry = _segments[s].Carry;
            sum = ScanKernels.Backward(values.AsSpan(Rows(s)), sums.AsSpan(Rows(s)), sum);
            sum *= power == 1 ? carry : carry * carry;
        }
    }

    private Range Rows(int s) => _segments[s].Start..(s + 1 < _segments.Count ? _segments[s + 1].Start : events.Length);

    [MethodImpl(Jit.InnerLoop)]
    private bool TryOneSegment(ReadOnlySpan<double> eta)
    {
        _segments.Add(new Segment(0, FirstShift(eta, 0, _order.Rows.Length), Carry: 0));
        ReadOnlySpan<Vector<double>> scores = eta.Lanes();
        Span<Vector<double>> logRisks = Values.Lanes();
        Vector<double> shift = new(_segments[0].Shift), least = new(LeastLogRisk), largest = default;
        for (int i = 0; i < logRisks.Length; i++)
        {
            logRisks[i] = Simd.Max(scores[i] - shift, least);
            largest = Simd.Max(largest, logRisks[i]);
        }

        return Simd.Largest(largest) <= WidestSegment;
    }

    /// <summary>The first η of a stratum. Late entries need a single segment, which ends at the largest η.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private double FirstShift(ReadOnlySpan<double> eta, int start, int end)
    {
        double shift = double.MinValue;
        for (int row = start; row < end; row++)
        {
            if (events.Weights[row] > 0 && _intervals is null)
                return eta[row];
            if (events.Weights[row] > 0 && eta[row] > shift)
                shift = eta[row];
        }

        return shift == double.MinValue ? 0 : shift - WidestSegment + 1;
    }

    [MethodImpl(Jit.InnerLoop)]
    private void AddSegments(ReadOnlySpan<double> eta, int start, int end)
    {
        double shift = FirstShift(eta, start, end);
        _segments.Add(new Segment(start, shift, Carry: 0));
        for (int row = start; row < end; row++)
        {
            if (eta[row] > shift + WidestSegment && events.Weights[row] > 0)
            {
                // The rows of one time must share a shift, so go back to the first of them.
                double higher = eta[row];
                while (row > start && !_order.IsLastOfItsTime(row - 1))
                    row--;
                _segments.Add(new Segment(row, higher, Math.Exp(shift - higher)));
                shift = higher;
            }

            double logRisk = eta[row] - shift;
            Values[row] = logRisk < LeastLogRisk ? LeastLogRisk : logRisk > WidestSegment ? WidestSegment : logRisk;
        }
    }

    /// <param name="Start">Its first row. It ends where the next starts, which may be the same row.</param>
    /// <param name="Shift">What its η are relative to.</param>
    /// <param name="Carry">A risk of the segment before, in this one's units; 0 where a stratum starts.</param>
    private readonly record struct Segment(int Start, double Shift, double Carry);
}
