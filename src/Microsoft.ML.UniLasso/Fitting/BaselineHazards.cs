using Microsoft.ML.UniLasso.Families.Cox;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Breslow's baseline hazard for the models of a path, from their collapsed scores.</summary>
internal sealed class BaselineHazards
{
    // Every point of the path keeps this many steps, so that the report's size does not follow the number of events.
    private const int MostKnots = 256;

    private readonly LabelProblem _problem;
    private readonly EventTable _events;
    private readonly double[] _times;
    private readonly int[] _knots;

    public BaselineHazards(LabelProblem problem, CoxFamily family)
    {
        (_problem, _events) = (problem, family.Events(problem.Response.Weights));
        _times = Array.ConvertAll(_events.LastRows, row => problem.Data.Labels[row]);
        int count = Math.Min(MostKnots, _times.Length);
        IEnumerable<int> even = Enumerable.Range(1, count).Select(k => (int)((long)k * _times.Length / count) - 1);
        IEnumerable<int> atHorizons = problem.Context.Request.Horizons.Select(
            horizon => Array.FindLastIndex(_times, time => time <= (float)horizon));
        _knots = [.. even.Union(atHorizons).Where(index => index >= 0).Order()];
    }

    public double[][] AtKnots(LinearModel[] models)
    {
        double[][] hazards = new double[models.Length][];
        _problem.Context.Workers.For(models.Length, () => new Work(this), (work, k) => hazards[k] = Pick(work.Hazard(models[k])));
        return hazards;
    }

    public SurvivalTable Table(LinearModel chosen, int chosenIndex) =>
        new(_problem.Context.Request.Horizons, _problem.Data.Labels[0], Pick(_times), chosenIndex, _times, new Work(this).Hazard(chosen));

    private double[] Pick(double[] atEvents) => Array.ConvertAll(_knots, index => atEvents[index]);

    private sealed class Work(BaselineHazards owner)
    {
        private readonly RiskSets _risks = new(owner._events);
        private readonly double[] _scores = new double[owner._events.Length];

        public double[] Hazard(LinearModel model)
        {
            owner._problem.Features.Score(model, new RowRange(0, _scores.Length), _scores);
            _risks.Update(_scores);
            return _risks.BaselineHazard();
        }
    }
}
