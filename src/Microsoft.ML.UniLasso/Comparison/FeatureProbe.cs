using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso;

/// <summary>
/// Finds the features that any model uses, such as trees, from its scores alone: a feature is used if moving it to either end of
/// its range changes the score of a training row. Blocks of features are moved together and halved only if they matter, so that
/// the cost follows the number used.
/// </summary>
internal sealed class FeatureProbe : DataViewRow
{
    // A tree's split is found if one of these rows reaches it.
    private const int MostRows = 500;

    private readonly DataViewSchema.Column _column;
    private readonly List<VBuffer<float>> _rows = [];
    private readonly float[] _lowest, _highest, _current;
    private long _position;

    private FeatureProbe(IDataView training, DataViewSchema.Column column)
    {
        Schema = training.Schema;
        _column = column;
        _current = new float[((VectorDataViewType)column.Type).Size];
        _lowest = Array.ConvertAll(_current, _ => float.PositiveInfinity);
        _highest = Array.ConvertAll(_current, _ => float.NegativeInfinity);

        long stride = 1 + (((training.GetRowCount() ?? training.GetColumn<VBuffer<float>>(column).LongCount()) - 1) / MostRows), index = 0;
        foreach (var row in training.GetColumn<VBuffer<float>>(column))
        {
            row.CopyTo(_current);
            for (int slot = 0; slot < _current.Length; slot++)
            {
                _lowest[slot] = float.MinNumber(_lowest[slot], _current[slot]);
                _highest[slot] = float.MaxNumber(_highest[slot], _current[slot]);
            }
            if (index++ % stride == 0)
            {
                VBuffer<float> copy = default;
                row.CopyTo(ref copy);
                _rows.Add(copy);
            }
        }
    }

    public override DataViewSchema Schema { get; }

    // Transforms keep their output until the position changes.
    public override long Position => _position;

    public override long Batch => 0;

    /// <summary>The slots that the model's score depends on; null if it depends on other columns too.</summary>
    public static List<int>? FindUsedSlots(ITransformer model, IDataView training, DataViewSchema.Column column, CancellationToken cancellation)
    {
        if (!model.IsRowToRowMapper)
            return null;
        var mapper = model.GetRowToRowMapper(training.Schema);
        var score = mapper.OutputSchema[ComparisonTask.ScoreColumnName];
        if (mapper.GetDependencies([score]).Any(input => input.Index != column.Index))
            return null;

        using var probe = new FeatureProbe(training, column);
        using var output = mapper.GetRow(probe, [score]);
        return probe.Search(ScoreReader(output, score), cancellation);
    }

    public override bool IsColumnActive(DataViewSchema.Column column) => column.Index == _column.Index;

    public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new DataViewRowId((ulong)_position, 0);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        ValueGetter<VBuffer<float>> getter = (ref VBuffer<float> value) => new VBuffer<float>(_current.Length, _current).CopyTo(ref value);
        return (ValueGetter<TValue>)(Delegate)getter;
    }

    private List<int> Search(Func<float[]> readScores, CancellationToken cancellation)
    {
        float[] Score(int row, float[] ends, int start, int count)
        {
            cancellation.ThrowIfCancellationRequested();
            _rows[row].CopyTo(_current);
            Array.Copy(ends, start, _current, start, count);
            _position++;
            return readScores();
        }

        float[][] unchanged = Enumerable.Range(0, _rows.Count).Select(row => Score(row, _lowest, 0, 0)).ToArray();
        var used = new List<int>();
        void Visit(int start, int count)
        {
            bool Changes(int row, float[] ends) => !Score(row, ends, start, count).AsSpan().SequenceEqual(unchanged[row]);
            if (!Enumerable.Range(0, _rows.Count).Any(row => Changes(row, _lowest) || Changes(row, _highest)))
                return;
            if (count == 1)
            {
                used.Add(start);
                return;
            }
            Visit(start, count / 2);
            Visit(start + (count / 2), count - (count / 2));
        }

        Visit(0, _current.Length);
        return used;
    }

    private static Func<float[]> ScoreReader(DataViewRow output, DataViewSchema.Column score)
    {
        if (score.Type is VectorDataViewType)
        {
            var getScores = output.GetGetter<VBuffer<float>>(score);
            return () =>
            {
                VBuffer<float> scores = default;
                getScores(ref scores);
                return [.. scores.DenseValues()];
            };
        }
        var getScore = output.GetGetter<float>(score);
        return () =>
        {
            float[] scores = [0];
            getScore(ref scores[0]);
            return scores;
        };
    }
}
