namespace Microsoft.ML.UniLasso;

/// <summary>Breslow's baseline hazard for the models of a path, from their collapsed scores.</summary>
internal sealed class BaselineHazards
{
    // Every point of the path keeps this many steps, so that the report's size does not follow the number of events.
    private const int MostKnots = 256;

    private readonly Learning _learning;
    private readonly EventTable _events;
    private readonly double[] _times;
    private readonly int[] _knots;

    public BaselineHazards(Learning learning, Cox family)
    {
        (_learning, _events) = (learning, family.Events(learning.Response.Weights));
        _times = Array.ConvertAll(_events.LastRows, row => learning.Data.Labels[row]);
        int count = Math.Min(MostKnots, _times.Length);
        IEnumerable<int> even = Enumerable.Range(1, count).Select(k => (int)((long)k * _times.Length / count) - 1);
        IEnumerable<int> atHorizons = learning.Context.Request.Horizons.Select(
            horizon => Array.FindLastIndex(_times, time => time <= (float)horizon));
        _knots = [.. even.Union(atHorizons).Where(index => index >= 0).Order()];
    }

    public double[][] AtKnots(LinearModel[] models)
    {
        double[][] hazards = new double[models.Length][];
        _learning.Context.Workers.For(models.Length, () => new Work(this), (work, k) => hazards[k] = Pick(work.Hazard(models[k])));
        return hazards;
    }

    public SurvivalTable Table(LinearModel chosen, int chosenIndex) =>
        new(_learning.Context.Request.Horizons, _learning.Data.Labels[0], Pick(_times), chosenIndex, _times, new Work(this).Hazard(chosen));

    private double[] Pick(double[] atEvents) => Array.ConvertAll(_knots, index => atEvents[index]);

    private sealed class Work(BaselineHazards owner)
    {
        private readonly RiskSets _risks = new(owner._events);
        private readonly double[] _scores = new double[owner._events.Length];

        public double[] Hazard(LinearModel model)
        {
            owner._learning.Features.Score(model, new RowRange(0, _scores.Length), _scores);
            _risks.Update(_scores);
            return _risks.BaselineHazard();
        }
    }
}
