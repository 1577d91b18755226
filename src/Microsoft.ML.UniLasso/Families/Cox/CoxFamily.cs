using System.Numerics.Tensors;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>Cox's partial likelihood, for rows in descending order of time.</summary>
internal sealed class CoxFamily(double[] times, bool[] happened) : Family
{
    // Two steps are far off on ordinary data; eight converge there, and still leave a separating feature finite.
    private const int DefaultSteps = 8;

    public EventTable Events(double[] weights) => new(times, happened, weights);

    public override StageOne CreateStageOne(double[] weights, StageOneSettings settings)
    {
        EventTable events = Events(weights);
        var risks = new RiskSets(events);
        double[] residuals = new double[weights.Length], curvatures = new double[weights.Length];
        double loss = risks.Evaluate(residuals);
        risks.GetResiduals(residuals);
        risks.GetCurvatures(curvatures);
        var start = new CoxStart(events, loss, residuals, curvatures, settings.Steps ?? DefaultSteps, settings.Ridge);
        return new StageOne(new RowSums([weights], leverages: null), settings.IsSparse ? [residuals] : [], NullLevel: 0, () => new CoxFitter(start));
    }

    public override Loss CreateLoss(double[] weights, double[]? offsets) => new CoxLoss(Events(weights), offsets);

    public override FoldScorer CreateScorer(Folds folds, int fold, double[] weights, CrossValidationMetric metric)
    {
        var rows = new RowRange(0, weights.Length);
        double[] heldOut = folds.Only(fold, weights, rows);
        int[] members = [.. Enumerable.Range(0, happened.Length).Where(row => heldOut[row] > 0)];
        double eventWeight = members.Sum(row => happened[row] ? weights[row] : 0);
        if (metric == CrossValidationMetric.Concordance)
        {
            (double[] foldTimes, bool[] foldEvents, double[] foldWeights) = (Pick(times), Pick(happened), Pick(weights));
            bool isDefined = !double.IsNaN(Concordance.Harrell(foldTimes, foldEvents, foldTimes, foldWeights));
            double weight = isDefined ? eventWeight : 0;
            return new FoldScorer(rows, weight, scores => 1 - Concordance.Harrell(foldTimes, foldEvents, Pick(scores), foldWeights));
        }

        // A fold's own risk sets are too small to judge by, so it is scored by what it adds to the deviance of the training rows.
        RiskSets all = new(Events(weights)), training = new(Events(folds.Without(fold, weights)));
        return new FoldScorer(rows, eventWeight, scores => 2 * (all.Evaluate(scores) - training.Evaluate(scores)) / eventWeight);

        T[] Pick<T>(T[] values) => Array.ConvertAll(members, row => values[row]);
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
            TensorPrimitives.MultiplyAdd<double>(_events.Weights, CurvatureFloor, _values, _values);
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
                TensorPrimitives.Add<double>(_values, _offsets, _values);
            return _values;
        }
    }
}
