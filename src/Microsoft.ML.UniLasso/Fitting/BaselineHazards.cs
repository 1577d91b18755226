using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Families.Cox;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Each stratum's baseline hazard for the models of a path, from their collapsed scores.</summary>
internal sealed class BaselineHazards
{
    // Every point of the path keeps about this many steps, so that the report's size does not follow the events.
    private const int MostKnots = 256, FewestKnotsPerStratum = 16;

    private readonly LabelProblem _problem;
    private readonly EventTable _events;

    // The event times by stratum, ascending within each; where each stratum's start; and which of them are knots.
    private readonly double[] _times;
    private readonly int[] _starts;
    private readonly int[][] _knots;

    public BaselineHazards(LabelProblem problem, CoxFamily family)
    {
        (_problem, _events) = (problem, family.Events(problem.Response.Weights));
        _times = SurvivalOutcomes.Pick(problem.Data.Labels, _events.LastRows);
        _starts = Array.ConvertAll(_events.Order.StratumStarts, row =>
        {
            int found = Array.BinarySearch(_events.LastRows, row);
            return found >= 0 ? found : ~found;
        });
        for (int stratum = 0; stratum < StratumCount; stratum++)
            _times.AsSpan(Events(stratum)).Reverse();
        _knots = [.. Enumerable.Range(0, StratumCount).Select(ChooseKnots)];
    }

    private int StratumCount => _starts.Length - 1;

    /// <summary>Each model's cumulative hazards at the knots of all strata.</summary>
    public double[][] AtKnots(LinearModel[] models)
    {
        int[] knots = [.. _knots.SelectMany(ofStratum => ofStratum)];
        double[][] hazards = new double[models.Length][];
        _problem.Context.Workers.For(models.Length, () => new Work(this), (work, k) =>
        {
            hazards[k] = SurvivalOutcomes.Pick(work.Hazards(models[k]), knots);
        });
        return hazards;
    }

    public SurvivalTable Table(LinearModel chosen, int chosenIndex)
    {
        double[] hazards = new Work(this).Hazards(chosen);
        StratumHazard[] baselines = [.. _knots.Select((knots, stratum) => new StratumHazard(
            _problem.Data.Labels[_events.Order.StratumStarts[stratum]],
            SurvivalOutcomes.Pick(_times, knots),
            _times[Events(stratum)],
            hazards[Events(stratum)]))];
        TrainingRequest request = _problem.Context.Request;
        return new SurvivalTable(request.Horizons, chosenIndex, baselines)
        {
            Ties = request.Ties,
            EntryTimeColumnName = request.EntryTimeColumnName,
            Strata = _problem.Data.Strata,
        };
    }

    private Range Events(int stratum) => _starts[stratum].._starts[stratum + 1];

    private int[] ChooseKnots(int stratum)
    {
        double[] times = _times[Events(stratum)];
        int count = Math.Min(Math.Max(MostKnots / StratumCount, FewestKnotsPerStratum), times.Length);
        IEnumerable<int> even = Enumerable.Range(1, count).Select(k => (int)((long)k * times.Length / count) - 1);
        IEnumerable<int> atHorizons = _problem.Context.Request.Horizons
            .Select(horizon => Array.FindLastIndex(times, time => time <= (float)horizon));
        return [.. even.Union(atHorizons).Where(index => index >= 0).Order().Select(index => _starts[stratum] + index)];
    }

    private sealed class Work(BaselineHazards owner)
    {
        private readonly RiskSets _risks = new(owner._events);
        private readonly double[] _scores = new double[owner._events.Length];
        private readonly double[] _hazards = new double[owner._times.Length];

        /// <summary>The cumulative hazards at all event times, until the next call.</summary>
        [MethodImpl(Jit.InnerLoop)]
        public double[] Hazards(LinearModel model)
        {
            owner._problem.Features.Score(model, new RowRange(0, _scores.Length), _scores);
            _risks.Update(_scores);
            _risks.GetBaselineSteps(_hazards);
            for (int stratum = 0; stratum < owner.StratumCount; stratum++)
            {
                Span<double> own = _hazards.AsSpan(owner.Events(stratum));
                own.Reverse();
                double sum = 0;
                for (int k = 0; k < own.Length; k++)
                {
                    sum += own[k];
                    own[k] = Math.Min(sum, double.MaxValue);
                }
            }

            return _hazards;
        }
    }
}
