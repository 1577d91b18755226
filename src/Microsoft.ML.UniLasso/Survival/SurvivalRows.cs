using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Persistence;
using static System.FormattableString;
using static Microsoft.ML.UniLasso.Data.LabelReader;

namespace Microsoft.ML.UniLasso.Survival;

/// <summary>The names of the columns that an evaluation reads, beside those in its options.</summary>
internal sealed record ScoredColumns(string Time, string Event, string Score, string? Weight);

/// <summary>The validated columns of scored survival data.</summary>
/// <param name="Outcomes">What became of the rows.</param>
/// <param name="Scores">Their risks.</param>
/// <param name="Weights">All positive.</param>
/// <param name="Horizons">The times of the probabilities.</param>
/// <param name="Probabilities">An array of rows for each horizon; NaN where the model has not seen the stratum.</param>
internal sealed record SurvivalRows(
    SurvivalOutcomes Outcomes, double[] Scores, double[] Weights, double[] Horizons, double[][] Probabilities)
{
    public long MissingTimeCount { get; private init; }

    public long NeverAtRiskCount { get; private init; }

    private bool HasSingleTimes { get; init; }

    /// <summary>A time rounded as the column's own are, so that a horizon of 0.1 equals an event at 0.1.</summary>
    public double AsObserved(double time) => HasSingleTimes ? (float)time : time;

    public static SurvivalRows Read(IDataView data, ScoredColumns names, SurvivalEvaluationOptions options)
    {
        var finder = new ColumnFinder(data.Schema);
        var time = finder.Find(names.Time, "time", "timeColumnName", ColumnKind.Number);
        var flag = finder.Find(names.Event, "event", "eventColumnName", ColumnKind.Event);
        var score = finder.Find(names.Score, "score", "scoreColumnName", ColumnKind.Number);
        var weight = finder.FindOptional(names.Weight, "weight", "exampleWeightColumnName", ColumnKind.Number);
        var entry = finder.FindOptional(
            options.EntryTimeColumnName, "entry time", "EntryTimeColumnName", ColumnKind.Number);
        var strata = finder.FindOptional(options.StrataColumnName, "strata", "StrataColumnName", ColumnKind.Group);
        (DataViewSchema.Column? survival, double[] horizons) = FindProbabilities(data.Schema, options);

        using var cursor = data.GetRowCursor(
            TrainingColumns.Present(time, flag, score, weight, entry, strata, survival));
        Func<double> getTime = NumberGetter(cursor, time), getScore = NumberGetter(cursor, score);
        Func<double> getWeight = weight is null ? () => 1 : NumberGetter(cursor, weight.Value);
        Func<IEnumerable<double>> getProbabilities = survival is null ? () =>
            [] : NumbersGetter(cursor, survival.Value);
        var outcomes = new SurvivalReader(cursor, flag, entry, strata);
        List<double> scores = [], weights = [];
        List<double>[] probabilities = Array.ConvertAll(horizons, _ => new List<double>());
        long missingTimes = 0;

        void Require(bool isValid, double value, string? column, string rule)
        {
            if (isValid)
                return;
            string place = Invariant($"'{column}' is {value} in row {cursor.Position} (counting from 0).");
            throw new ArgumentException($"{place} {rule}", nameof(data));
        }

        while (cursor.MoveNext())
        {
            double w = getWeight(), t = getTime();
            Require(w >= 0 && double.IsFinite(w), w, names.Weight, "A weight must be finite and not negative.");
            if (w == 0 || double.IsNaN(t))
            {
                missingTimes += w == 0 ? 0 : 1;
                continue;
            }

            Require(t >= 0 && double.IsFinite(t), t, names.Time, "A time must be finite and not negative.");
            if (!outcomes.IsEverAtRisk(t))
                continue;
            double s = getScore();
            Require(!double.IsNaN(s), s, names.Score,
                "A missing feature does that: put ReplaceMissingValues before the trainer.");
            outcomes.Add(t);
            scores.Add(s);
            weights.Add(w);
            foreach ((double p, List<double> atHorizon) in getProbabilities().Zip(probabilities))
            {
                Require(!double.IsNaN(p) || strata is not null, p, survival?.Name,
                    "A stratum that the model was not fitted on does that: set StrataColumnName in the options.");
                Require(
                    p is (>= 0 and <= 1) or double.NaN, p, survival?.Name, "A probability must be between 0 and 1.");
                atHorizon.Add(p);
            }
        }

        if (scores.Count == 0)
        {
            throw new ArgumentException(
                $"There is nothing to evaluate: no row has a time in '{names.Time}' and a positive weight.",
                nameof(data));
        }

        double[][] byHorizon = Array.ConvertAll(probabilities, rows => rows.ToArray());
        return new SurvivalRows(outcomes.ToOutcomes(), [.. scores], [.. weights], horizons, byHorizon)
        {
            MissingTimeCount = missingTimes,
            NeverAtRiskCount = outcomes.NeverAtRiskCount,
            HasSingleTimes = time.Type == NumberDataViewType.Single,
        };
    }

    private static (DataViewSchema.Column? Column, double[] Horizons) FindProbabilities(
        DataViewSchema schema, SurvivalEvaluationOptions options)
    {
        string name = options.SurvivalProbabilityColumnName ?? HorizonSteps.OutputColumn;
        bool isAskedFor = options is not { SurvivalProbabilityColumnName: null, Horizons: null or [] };
        if (!isAskedFor && schema.GetColumnOrNull(name) is null)
            return (null, []);

        DataViewSchema.Column column = new ColumnFinder(schema)
            .Find(name, "survival probability", nameof(options.SurvivalProbabilityColumnName), ColumnKind.Numbers);
        double[]? own = HorizonSteps.HorizonsOf(column);
        double[] horizons = options.Horizons is { Length: > 0 } given ? [.. given] : own ?? [];
        int slots = (column.Type as VectorDataViewType)?.Size ?? 1;
        if (horizons.Length != slots)
        {
            throw new ArgumentException(
                Invariant($"'{name}' has {slots} probabilities, but {horizons.Length} horizons are known. ")
                + "Give the time of each in SurvivalEvaluationOptions.Horizons.",
                nameof(options));
        }

        if (own is not null && !own.SequenceEqual(horizons))
        {
            throw new ArgumentException(
                $"'{name}' was computed for other times than SurvivalEvaluationOptions.Horizons. "
                + "Leave that option out.",
                nameof(options));
        }

        return (column, horizons);
    }

    private static Func<IEnumerable<double>> NumbersGetter(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is not VectorDataViewType vector)
            return Map(NumberGetter(row, column), value => Enumerable.Repeat(value, 1));
        return vector.ItemType == NumberDataViewType.Double
            ? Map(Getter<VBuffer<double>>(row, column), values => values.DenseValues())
            : Map(Getter<VBuffer<float>>(row, column), values => values.DenseValues().Select(value => (double)value));
    }

    private static Func<TResult> Map<T, TResult>(Func<T> get, Func<T, TResult> convert) => () => convert(get());
}
