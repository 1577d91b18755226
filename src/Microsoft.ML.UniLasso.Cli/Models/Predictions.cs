using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Cli.Models;

/// <summary>
/// One pass over a model's predictions, as named values: a class is a string, a number a float, and null is "none".
/// </summary>
internal sealed class Predictions : IDisposable
{
    private readonly DataViewRowCursor _cursor;
    private readonly List<string> _names = [];
    private readonly List<Func<object?>> _values = [];
    private readonly Func<float[]> _readScores;
    private float[] _scores = [];

    public Predictions(SavedModel model, IDataView input)
    {
        var scored = model.Transformer.Transform(input);
        _cursor = scored.GetRowCursor(SavedModel.OutputsOf(scored.Schema));
        _readScores = ReaderOf(_cursor, SavedModel.Score);
        string[] classes = model.Manifest.Classes;
        switch (model.Manifest.Task)
        {
            case TaskKind.Binary:
                var isPositive = _cursor.GetGetter<bool>(scored.Schema[SavedModel.PredictedLabel]);
                Add("prediction", () =>
                {
                    bool value = false;
                    isPositive(ref value);
                    return classes[value ? 1 : 0];
                });
                if (scored.Schema.GetColumnOrNull(SavedModel.Probability) is null)
                    AddNumbers(["score"], () => _scores);
                else
                    AddNumbers(["probability"], ReaderOf(_cursor, SavedModel.Probability));
                break;
            case TaskKind.Multiclass:
                Add("prediction", () => classes[Array.IndexOf(_scores, _scores.Max())]);
                string kind = AreProbabilities(scored) ? "probability" : "score";
                AddNumbers([.. classes.Select(name => $"{kind}_{name}")], () => _scores);
                break;
            case TaskKind.Survival:
                AddNumbers(["score"], () => _scores);
                if (model.Horizons is { Length: > 0 } horizons)
                    AddNumbers(
                        [.. horizons.Select(horizon => $"survival_{horizon}")],
                        ReaderOf(_cursor, SavedModel.SurvivalProbability));
                break;
            default:
                AddNumbers(["prediction"], () => _scores);
                break;
        }
    }

    public IReadOnlyList<string> Names => _names;

    /// <summary>Whether the model could score the current row. ML.NET gives a class even where it could not.</summary>
    public bool HasPrediction { get; private set; }

    public IEnumerable<object?> Values => _values.Select(read => HasPrediction ? read() : null);

    public bool MoveNext()
    {
        if (!_cursor.MoveNext())
            return false;
        _scores = _readScores();
        HasPrediction = _scores.All(float.IsFinite);
        return true;
    }

    public void Dispose() => _cursor.Dispose();

    private static Func<float[]> ReaderOf(DataViewRow row, string name)
    {
        var column = row.Schema[name];
        if (column.Type is not VectorDataViewType type)
        {
            var getScalar = row.GetGetter<float>(column);
            var one = new float[1];
            return () =>
            {
                getScalar(ref one[0]);
                return one;
            };
        }

        var getVector = row.GetGetter<VBuffer<float>>(column);
        var values = new float[type.Size];
        VBuffer<float> vector = default;
        return () =>
        {
            getVector(ref vector);
            vector.CopyTo(values);
            return values;
        };
    }

    /// <summary>
    /// Nothing in a multiclass model's schema says whether its scores are probabilities, but one row of them does.
    /// </summary>
    private static bool AreProbabilities(IDataView scored)
    {
        using var cursor = scored.GetRowCursor([scored.Schema[SavedModel.Score]]);
        var read = ReaderOf(cursor, SavedModel.Score);
        while (cursor.MoveNext())
        {
            float[] scores = read();
            if (scores.All(float.IsFinite) && scores.Any(score => score != 0))
                return scores.Min() >= 0 && Math.Abs(scores.Sum() - 1) < 1e-3;
        }

        return true;
    }

    private void Add(string name, Func<object?> read)
    {
        _names.Add(name);
        _values.Add(read);
    }

    private void AddNumbers(string[] names, Func<float[]> read)
    {
        foreach (int slot in Enumerable.Range(0, names.Length))
            Add(names[slot], () => read()[slot] is var value && float.IsFinite(value) ? value : null);
    }
}
