using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Comparison.Tasks;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>
/// Finds the features that any model uses, such as trees, from its scores alone: a feature is used if moving it to
/// either end of its range changes the score of a training row. Blocks of features are moved together and halved only
/// if they matter, so that the cost follows the number used.
/// </summary>
internal sealed class FeatureProbe : DataViewRow
{
    // A tree's split is found if one of these rows reaches it.
    private const int MostRows = 500;

    private readonly DataViewSchema.Column _column;
    private readonly List<VBuffer<float>> _rows = [];
    private readonly float[] _lowest, _highest;
    private (int Row, float[] Ends, int Start, int Count) _move;
    private long _position;

    private FeatureProbe(IDataView training, DataViewSchema.Column column)
    {
        Schema = training.Schema;
        _column = column;
        int[] stored = new int[((VectorDataViewType)column.Type).Size];
        _lowest = Array.ConvertAll(stored, _ => float.PositiveInfinity);
        _highest = Array.ConvertAll(stored, _ => float.NegativeInfinity);

        long stride = 1
            + (((training.GetRowCount() ?? training.GetColumn<VBuffer<float>>(column).LongCount()) - 1) / MostRows),
            index = 0;
        foreach (var row in training.GetColumn<VBuffer<float>>(column))
        {
            foreach (var (slot, value) in row.Items())
            {
                Widen(slot, value);
                stored[slot]++;
            }
            if (index++ % stride == 0)
            {
                VBuffer<float> copy = default;
                row.CopyTo(ref copy);
                _rows.Add(copy);
            }
        }
        foreach (int slot in Enumerable.Range(0, stored.Length).Where(slot => stored[slot] < index))
            Widen(slot, 0);
    }

    public override DataViewSchema Schema { get; }

    // Transforms keep their output until the position changes.
    public override long Position => _position;

    public override long Batch => 0;

    /// <summary>The slots that the model's score depends on; null if it depends on other columns too.</summary>
    public static List<int>? FindUsedSlots(
        ITransformer model, IDataView training, DataViewSchema.Column column, CancellationToken cancellation)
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

    public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) =>
        id = new DataViewRowId((ulong)_position, 0);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
        (ValueGetter<TValue>)(Delegate)new ValueGetter<VBuffer<float>>(GetMovedRow);

    private void Widen(int slot, float value) => (_lowest[slot],
        _highest[slot]) = (float.MinNumber(_lowest[slot], value), float.MaxNumber(_highest[slot], value));

    /// <summary>A sparse row stays sparse, or each score would cost as much as there are features.</summary>
    private void GetMovedRow(ref VBuffer<float> moved)
    {
        var (row, ends, start, count) = _move;
        var original = _rows[row];
        int CountBelow(int slot) => original.IsDense
            ? slot
            : original.GetIndices().BinarySearch(slot) is var found && found >= 0 ? found : ~found;
        int before = CountBelow(start), after = CountBelow(start + count),
            length = before + count + original.GetValues().Length - after;

        var editor = VBufferEditor.Create(ref moved, original.Length, length);
        original.GetValues()[..before].CopyTo(editor.Values);
        ends.AsSpan(start, count).CopyTo(editor.Values[before..]);
        original.GetValues()[after..].CopyTo(editor.Values[(before + count)..]);
        if (length < original.Length)
        {
            original.GetIndices()[..before].CopyTo(editor.Indices);
            for (int i = 0; i < count; i++)
                editor.Indices[before + i] = start + i;
            original.GetIndices()[after..].CopyTo(editor.Indices[(before + count)..]);
        }
        moved = editor.Commit();
    }

    private List<int> Search(Func<float[]> readScores, CancellationToken cancellation)
    {
        float[] Score(int row, float[] ends, int start, int count)
        {
            cancellation.ThrowIfCancellationRequested();
            _move = (row, ends, start, count);
            _position++;
            return readScores();
        }

        float[][] unchanged = Enumerable.Range(0, _rows.Count).Select(row => Score(row, _lowest, 0, 0)).ToArray();
        var used = new List<int>();
        void Visit(int start, int count)
        {
            bool Changes(int row, float[] ends) =>
                !Score(row, ends, start, count).AsSpan().SequenceEqual(unchanged[row]);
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

        Visit(0, _lowest.Length);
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
