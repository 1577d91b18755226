using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>Cox's partial likelihood, for rows stored by stratum and descending time.</summary>
/// <param name="order">The rows.</param>
/// <param name="unit">Where weights are counts, that of one counted row: Efron's method counts tied events.</param>
internal sealed class CoxFamily(RiskOrder order, double? unit = null) : Family
{
    public EventTable Events(double[] weights) => new(order, weights, unit);

    public override Family WithUnitWeight(double? unitWeight) => new CoxFamily(order, unitWeight);

    public override StageOne CreateStageOne(double[] weights, StageOneSettings settings)
    {
        var start = new CoxStart(new EventTable(order, weights, settings.UnitWeight), settings);
        var sums = new RowSums([weights], leverages: start.Terms is null ? null : [0])
        {
            MostPooledValues = start.Terms?.MostValues ?? 0,
        };
        double[][] basis = settings.IsSparse ? [start.LeftOutResiduals] : [];
        return new StageOne(sums, basis, NullLevel: 0, () => new CoxFitter(start));
    }

    public override Loss CreateLoss(double[] weights, double[]? offsets) => new CoxLoss(Events(weights), offsets);

    public override FoldScorer CreateScorer(Folds folds, int fold, double[] weights, CrossValidationMetric metric)
    {
        SurvivalOutcomes rows = order.Rows;
        var range = new RowRange(0, weights.Length);
        double[] heldOut = folds.Only(fold, weights, range);
        int[] members = [.. Enumerable.Range(0, rows.Length).Where(row => heldOut[row] > 0)];
        double eventWeight = members.Sum(row => rows.Events[row] ? heldOut[row] : 0);
        if (metric == CrossValidationMetric.Concordance)
        {
            SurvivalOutcomes own = rows.Pick(members);
            double[] ownWeights = SurvivalOutcomes.Pick(heldOut, members);
            double Error(double[] scores) =>
                1 - Concordance.Harrell(own, SurvivalOutcomes.Pick(scores, members), ownWeights);
            return new FoldScorer(range, double.IsNaN(Error(heldOut)) ? 0 : eventWeight, Error);
        }

        // A fold's own risk sets are too small to judge by, so it is scored by what it adds to the training deviance.
        RiskSets all = new(Events(weights)), training = new(Events(folds.Without(fold, weights)));
        return new FoldScorer(
            range, eventWeight, scores => 2 * (all.Evaluate(scores) - training.Evaluate(scores)) / eventWeight);
    }

    private sealed class CoxLoss : Loss
    {
        private readonly EventTable _events;
        private readonly RiskSets _latest, _held;
        private readonly double[]? _offsets;
        private readonly double[] _values;

        public CoxLoss(EventTable events, double[]? offsets)
            : base(events.Length)
        {
            (_events, _offsets, _values) = (events, offsets, new double[events.Length]);
            (_latest, _held, Curvature) = (new RiskSets(events), new RiskSets(events), Scratch.Rent());
            IsDegenerate = events.Total == 0;

            // The true trace would cost another running sum at every step, and changes slowly enough to do without.
            TotalCurvature = IsDegenerate ? 1 : events.Total;
        }

        public override bool HasIntercept => false;

        public override bool IsSeparable => false;

        public override double Evaluate(RowVector eta, RowVector residual, RowRange rows)
        {
            double loss = _latest.Evaluate(Scores(eta));
            _latest.GetResiduals(_values);
            VectorKernels.Narrow(_values, 0, 1, _events.Weights, residual.Span);
            return loss;
        }

        public override void HoldCurvature(RowVector eta)
        {
            _held.Update(Scores(eta));
            _held.GetResiduals(_values);
            _held.GetCurvatures(_values);
            VectorKernels.Add(_values, CurvatureFloor, _events.Weights, _values);
            VectorKernels.Narrow(_values, 0, 1, _events.Weights, Curvature.Span);
        }

        public override void ApplyCurvature(RowVector x, RowVector result)
        {
            VectorKernels.Widen(x.Span, _values);
            _held.ApplyHessian(_values, CurvatureFloor);
            VectorKernels.Narrow(_values, 0, 1, _events.Weights, result.Span);
        }

        private double[] Scores(RowVector eta)
        {
            VectorKernels.Widen(eta.Span, _values);
            if (_offsets is not null)
                VectorKernels.Add(_values, 1, _offsets, _values);
            return _values;
        }
    }
}
