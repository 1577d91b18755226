using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Persistence;
using static System.FormattableString;
using static Microsoft.ML.UniLasso.Data.LabelReader;

namespace Microsoft.ML.UniLasso.Survival;

/// <summary>The validated columns of scored survival data. <paramref name="Probabilities"/> has an array of rows for each horizon.</summary>
internal sealed record SurvivalRows(double[] Times, bool[] Events, double[] Scores, double[] Weights, double[] Horizons, double[][] Probabilities)
{
    public long SkippedCount { get; private init; }

    private bool HasSingleTimes { get; init; }

    /// <summary>A time rounded as the column's own are, so that a horizon of 0.1 equals an event at 0.1.</summary>
    public double AsObserved(double time) => HasSingleTimes ? (float)time : time;

    public static SurvivalRows Read(IDataView data, string timeName, string eventName, string scoreName, string? weightName, SurvivalEvaluationOptions options)
    {
        DataViewSchema.Column time = Number(data, "time", timeName), flag = Flag(data, eventName), score = Number(data, "score", scoreName);
        DataViewSchema.Column? weight = weightName is null ? null : Number(data, "weight", weightName);
        (DataViewSchema.Column? survival, double[] horizons) = FindProbabilities(data, options);

        using DataViewRowCursor cursor = data.GetRowCursor(new[] { time, flag, score, weight, survival }.OfType<DataViewSchema.Column>());
        Func<double> getTime = NumberGetter(cursor, time), getScore = NumberGetter(cursor, score);
        Func<double> getWeight = weight is null ? () => 1 : NumberGetter(cursor, weight.Value);
        Func<bool> getEvent = Getter<bool>(cursor, flag);
        Func<IEnumerable<double>> getProbabilities = survival is null ? () => [] : ProbabilityGetter(cursor, survival.Value);
        List<double> times = [], scores = [], weights = [];
        List<bool> events = [];
        List<double>[] probabilities = Array.ConvertAll(horizons, _ => new List<double>());
        long skipped = 0;

        double Checked(double value, bool isValid, string? column, string rule) =>
            isValid ? value : throw new ArgumentException(Invariant($"'{column}' is {value} in row {cursor.Position} (counting from 0). {rule}"), nameof(data));

        while (cursor.MoveNext())
        {
            double w = getWeight(), t = getTime();
            if (Checked(w, w >= 0 && double.IsFinite(w), weight?.Name, "A weight must be finite and not negative.") == 0 || double.IsNaN(t))
            {
                skipped += w == 0 ? 0 : 1;
                continue;
            }

            double s = getScore();
            times.Add(Checked(t, t >= 0 && double.IsFinite(t), timeName, "A time must be finite and not negative."));
            scores.Add(Checked(s, !double.IsNaN(s), scoreName, "A missing feature does that: put ReplaceMissingValues before the trainer."));
            weights.Add(w);
            events.Add(getEvent());
            int slot = 0;
            foreach (double p in getProbabilities())
                probabilities[slot++].Add(Checked(p, p is >= 0 and <= 1, survival?.Name, "A probability must be between 0 and 1."));
        }

        if (times.Count == 0)
            throw new ArgumentException($"There is nothing to evaluate: no row has a time in '{timeName}' and a positive weight.", nameof(data));
        return new SurvivalRows([.. times], [.. events], [.. scores], [.. weights], horizons, Array.ConvertAll(probabilities, rows => rows.ToArray()))
        {
            SkippedCount = skipped,
            HasSingleTimes = time.Type == NumberDataViewType.Single,
        };
    }

    /// <summary>For every row, 1 if it has an event, and the id of its sampling key.</summary>
    public static (int[] Strata, int[]? Groups) ReadStrata(IDataView data, string eventName, string? samplingKeyName)
    {
        DataViewSchema.Column flag = Flag(data, eventName);
        DataViewSchema.Column? key =
            samplingKeyName is null ? null : Find(data, "sampling key", samplingKeyName, type => type is not VectorDataViewType, "one value per row");
        using DataViewRowCursor cursor = data.GetRowCursor(new[] { flag, key }.OfType<DataViewSchema.Column>());
        Func<bool> getEvent = Getter<bool>(cursor, flag);
        Func<int>? getGroup = key is null ? null : GroupIdReader.Create(cursor, key.Value);
        List<int> strata = [], groups = [];
        while (cursor.MoveNext())
        {
            strata.Add(getEvent() ? 1 : 0);
            if (getGroup is not null)
                groups.Add(getGroup());
        }

        return ([.. strata], key is null ? null : [.. groups]);
    }

    private static (DataViewSchema.Column? Column, double[] Horizons) FindProbabilities(IDataView data, SurvivalEvaluationOptions options)
    {
        string name = options.SurvivalProbabilityColumnName ?? HorizonSteps.OutputColumn;
        if (options is { SurvivalProbabilityColumnName: null, Horizons: null or [] } && data.Schema.GetColumnOrNull(name) is null)
            return (null, []);

        DataViewSchema.Column column = Find(data, "survival probability", name,
            type => IsNumber(type is VectorDataViewType { IsKnownSize: true } vector ? vector.ItemType : type),
            "Single or Double, or a vector of them of known size");
        double[]? own = HorizonSteps.HorizonsOf(column);
        double[] horizons = options.Horizons is { Length: > 0 } given ? [.. given] : own ?? [];
        int slots = (column.Type as VectorDataViewType)?.Size ?? 1;
        if (horizons.Length != slots)
        {
            throw new ArgumentException(Invariant($"'{name}' has {slots} probabilities, but {horizons.Length} horizons are known. ")
                + "Give the time of each in SurvivalEvaluationOptions.Horizons.", nameof(options));
        }

        if (own is not null && !own.SequenceEqual(horizons))
            throw new ArgumentException($"'{name}' was computed for other times than SurvivalEvaluationOptions.Horizons. Leave that option out.", nameof(options));
        return (column, horizons);
    }

    private static DataViewSchema.Column Number(IDataView data, string role, string name) =>
        Find(data, role, name, IsNumber, "Single or Double. Convert it with Transforms.Conversion.ConvertType");

    private static DataViewSchema.Column Flag(IDataView data, string name) =>
        Find(data, "event", name, type => type is BooleanDataViewType,
            "Boolean, with true for an event. Convert it with Transforms.Conversion.ConvertType or MapValue");

    private static DataViewSchema.Column Find(IDataView data, string role, string name, Func<DataViewType, bool> fits, string expected)
    {
        DataViewSchema.Column column = (string.IsNullOrEmpty(name) ? null : data.Schema.GetColumnOrNull(name))
            ?? throw new ArgumentOutOfRangeException(nameof(data), $"There is no {role} column '{name}'. Add it to the data, or give its name.");
        return fits(column.Type)
            ? column
            : throw new ArgumentOutOfRangeException(nameof(data), $"The {role} column '{name}' is {column.Type}, but must be {expected}.");
    }

    private static bool IsNumber(DataViewType type) => type == NumberDataViewType.Single || type == NumberDataViewType.Double;

    private static Func<double> NumberGetter(DataViewRow row, DataViewSchema.Column column) =>
        column.Type == NumberDataViewType.Double ? Getter<double>(row, column) : Map(Getter<float>(row, column), value => (double)value);

    private static Func<IEnumerable<double>> ProbabilityGetter(DataViewRow row, DataViewSchema.Column column) => column.Type switch
    {
        VectorDataViewType vector when vector.ItemType == NumberDataViewType.Double => Map(Getter<VBuffer<double>>(row, column), values => values.DenseValues()),
        VectorDataViewType => Map(Getter<VBuffer<float>>(row, column), values => values.DenseValues().Select(value => (double)value)),
        _ => Map(NumberGetter(row, column), value => Enumerable.Repeat(value, 1)),
    };

    private static Func<TResult> Map<T, TResult>(Func<T> get, Func<T, TResult> convert) => () => convert(get());
}
