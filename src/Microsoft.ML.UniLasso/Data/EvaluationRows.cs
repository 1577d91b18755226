using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;
using static System.FormattableString;
using static Microsoft.ML.UniLasso.Data.LabelReader;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>The labelled rows that a model could score, with what it gave them.</summary>
internal sealed class EvaluationRows
{
    private readonly EvaluationColumns _columns;
    private readonly List<double>[] _outputs;
    private readonly Dictionary<int, List<double>> _features;

    private EvaluationRows(EvaluationColumns columns, IEnumerable<int> slots)
    {
        _columns = columns;
        _outputs = [.. Enumerable.Range(0, Math.Max(1, columns.ClassNames.Length)).Select(_ => new List<double>())];
        _features = slots.Distinct().ToDictionary(slot => slot, _ => new List<double>());
    }

    /// <summary>A number, a time, 0 or 1, or a slot of the score.</summary>
    public double[] Labels { get; private set; } = [];

    public double[] Weights { get; private set; } = [];

    public double[]? Probabilities { get; private set; }

    public bool[]? PredictedLabels { get; private set; }

    public SurvivalOutcomes? Survival { get; private set; }

    public long SkippedCount { get; private set; }

    /// <summary>Reads the rows, with the features that some simpler models need.</summary>
    public static EvaluationRows Read(IDataView scored, EvaluationColumns columns, IEnumerable<LinearModel> models)
    {
        var rows = new EvaluationRows(columns, models.SelectMany(model => model.Indices));
        using DataViewRowCursor cursor = scored.GetRowCursor(columns.All);
        rows.Read(cursor);
        return rows.Labels.Length > 0
            ? rows
            : throw new InvalidOperationException(
                Invariant($"There is nothing to evaluate: of {rows.SkippedCount} rows with weight, none has both a ")
                + $"known label in '{columns.Label.Name}' and a score. Missing features need ReplaceMissingValues.");
    }

    /// <summary>The <c>Score</c> column, or one slot of it.</summary>
    public double[] Outputs(int slot) => [.. _outputs[slot]];

    /// <summary>Whether a multiclass score holds probabilities, rather than log-odds or margins.</summary>
    public bool AreProbabilities { get; private set; } = true;

    public double[] ScoresOf(LinearModel model)
    {
        double[] scores = Array.ConvertAll(Labels, _ => model.Intercept);
        foreach ((int slot, double coefficient) in model.Indices.Zip(model.Values))
        {
            List<double> values = _features[slot];
            for (int row = 0; row < scores.Length; row++)
                scores[row] += coefficient * values[row];
        }

        return scores;
    }

    private static Func<double[]> VectorGetter(DataViewRow row, DataViewSchema.Column? column, int[] slots)
    {
        if (column is not { } present)
            return () => [];
        if (present.Type is not VectorDataViewType)
        {
            Func<double> number = NumberGetter(row, present);
            return () => [number()];
        }

        ValueGetter<VBuffer<float>> getter = row.GetGetter<VBuffer<float>>(present);
        VBuffer<float> vector = default;
        return () =>
        {
            getter(ref vector);
            return Array.ConvertAll(slots, slot => (double)vector.GetItemOrDefault(slot));
        };
    }

    private void Read(DataViewRowCursor cursor)
    {
        int[] slots = [.. _features.Keys];
        Func<double> getLabel = LabelGetter(cursor), getWeight = WeightGetter(cursor);
        Func<double[]> getOutputs = VectorGetter(cursor, _columns.Score, [.. Enumerable.Range(0, _outputs.Length)]);
        Func<double[]> getFeatures = VectorGetter(cursor, _columns.Features, slots);
        Func<double>? getProbability = _columns.Probability is { } shares ? NumberGetter(cursor, shares) : null;
        Func<bool>? getPredicted = _columns.PredictedLabel is { } flags ? Getter<bool>(cursor, flags) : null;
        SurvivalReader? survival =
            _columns.Event is { } flag ? new(cursor, flag, _columns.Entry, _columns.Strata) : null;
        List<double> labels = [], weights = [], probabilities = [];
        List<bool> predicted = [];
        while (cursor.MoveNext())
        {
            double weight = getWeight();
            if (weight == 0)
                continue;
            double label = getLabel();
            double[] outputs = getOutputs(), features = getFeatures();
            bool isUsable = double.IsFinite(label) && outputs.All(double.IsFinite) && features.All(double.IsFinite);
            if (!isUsable || survival?.IsEverAtRisk(label) == false)
            {
                SkippedCount++;
                continue;
            }

            labels.Add(label);
            weights.Add(weight);
            survival?.Add(label);
            for (int slot = 0; slot < outputs.Length; slot++)
                _outputs[slot].Add(outputs[slot]);
            for (int i = 0; i < slots.Length; i++)
                _features[slots[i]].Add(features[i]);
            if (getProbability is not null)
                probabilities.Add(getProbability());
            if (getPredicted is not null)
                predicted.Add(getPredicted());

            // On an extreme row, every probability may have underflowed.
            double sum = outputs.Sum();
            AreProbabilities &= outputs.Min() >= 0 && (sum == 0 || Math.Abs(sum - 1) < 1e-3);
        }

        (Labels, Weights, Survival) = ([.. labels], [.. weights], survival?.ToOutcomes());
        Probabilities = getProbability is null ? null : [.. probabilities];
        PredictedLabels = getPredicted is null ? null : [.. predicted];
    }

    private Func<double> LabelGetter(DataViewRow row)
    {
        DataViewSchema.Column column = _columns.Label;
        if (_columns.IsMulticlass)
        {
            Func<uint> getKey = Getter<uint>(row, column);
            int[] classes = [-1, .. _columns.ClassOfKey];
            return () => getKey() is var key && key < classes.Length && classes[key] >= 0 ? classes[key] : double.NaN;
        }

        if (_columns.Family == UniLassoFamily.Binomial)
        {
            Func<bool> getFlag = Getter<bool>(row, column);
            return () => getFlag() ? 1 : 0;
        }

        return _columns.Family == UniLassoFamily.Gaussian
            ? NumberGetter(row, column)
            : Checked(row, column, value => !(value < 0), "a count or a time cannot be negative");
    }

    private Func<double> WeightGetter(DataViewRow row) => _columns switch
    {
        { Weight: { } column, WeightsAreCounts: true } =>
            Checked(row, column, value => value >= 0 && double.IsInteger(value), "a count is 0 or a positive integer"),
        { Weight: { } column } =>
            Checked(row, column, value => value >= 0 && double.IsFinite(value), "a weight is finite and not negative"),
        _ => () => 1,
    };

    private static Func<double> Checked(
        DataViewRow row, DataViewSchema.Column column, Predicate<double> isValid, string rule)
    {
        Func<double> get = NumberGetter(row, column);
        return () => get() is var value && isValid(value)
            ? value
            : throw new InvalidOperationException(
                Invariant($"The column '{column.Name}' is {value:G7} in row {row.Position} (from 0), but {rule}. ")
                + "Correct or filter such rows.");
    }
}
