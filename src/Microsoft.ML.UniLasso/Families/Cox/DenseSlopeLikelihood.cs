using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>A feature's partial likelihood, by passes over all rows.</summary>
internal sealed class DenseSlopeLikelihood : SlopeLikelihood
{
    private readonly CoxStart _start;
    private readonly RiskSets _risks;
    private readonly RiskSets? _risksAtZero;
    private readonly double[] _residuals, _curvatures;

    // The rows that may hold the largest value of a risk set, the largest first.
    private readonly PriorityQueue<int, double> _candidates = new();
    private bool _isAtZero;

    public DenseSlopeLikelihood(CoxStart start)
    {
        (_start, _risks) = (start, new RiskSets(start.Events));
        (_residuals, _curvatures) = (new double[start.Events.Length], new double[start.Events.Length]);
        if (start.Events.Order.IsNested)
            return;
        _risksAtZero = new RiskSets(start.Events);
        CoxStart.MoveToZero(_risksAtZero, _residuals, _curvatures);
    }

    public override ReadOnlySpan<double> Residuals => _isAtZero ? _start.Residuals : _residuals;

    public override ReadOnlySpan<double> Curvatures => _isAtZero ? _start.Curvatures : _curvatures;

    public override ReadOnlySpan<double> Shares => _start.Events.Shares;

    public override SlopeDerivatives Start(FeatureSample sample)
    {
        _isAtZero = true;
        return Derivatives(sample);
    }

    public override double MoveTo(FeatureSample sample, double slope)
    {
        VectorKernels.Affine(sample.X, slope, 0, sample.Scratch);
        return _risks.Evaluate(sample.Scratch) - _start.Loss;
    }

    public override SlopeDerivatives Differentiate(FeatureSample sample)
    {
        _isAtZero = false;
        _risks.GetResiduals(_residuals);
        _risks.GetCurvatures(_curvatures);
        return Derivatives(sample);
    }

    /// <summary>Stops at the first event that is outranked, which for most features is among the first few.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public override bool RanksEventsFirst(FeatureSample sample, int sign)
    {
        ReadOnlySpan<double> x = sample.X;
        EventTable events = _start.Events;
        int[] ends = events.Order.Ends;
        _candidates.Clear();
        double lowestEvent = double.PositiveInfinity;
        for (int row = 0, top = -1; row < ends.Length; row++)
        {
            while (top >= 0 && ends[top] <= row)
            {
                _candidates.Dequeue();
                top = _candidates.Count > 0 ? _candidates.Peek() : -1;
            }

            if (events.Weights[row] > 0 && (top < 0 || sign * x[row] > sign * x[top] || ends[row] > ends[top]))
            {
                _candidates.Enqueue(row, -sign * x[row]);
                top = _candidates.Peek();
            }

            if (events.Own[row] > 0)
                lowestEvent = Math.Min(lowestEvent, sign * x[row]);
            if (events.Tied[row] == 0)
                continue;
            if (lowestEvent < sign * x[top])
                return false;
            lowestEvent = double.PositiveInfinity;
        }

        return true;
    }

    private SlopeDerivatives Derivatives(FeatureSample sample)
    {
        double score = VectorKernels.Dot(sample.X, Residuals);
        double diagonal = VectorKernels.WeightedSquares(sample.X, Curvatures);
        if (_risksAtZero is null)
            return new SlopeDerivatives(score, diagonal, diagonal);
        sample.X.CopyTo(sample.Scratch);
        (_isAtZero ? _risksAtZero : _risks).ApplyHessian(sample.Scratch, floor: 0);
        return new SlopeDerivatives(score, diagonal, VectorKernels.Dot(sample.X, sample.Scratch));
    }
}
