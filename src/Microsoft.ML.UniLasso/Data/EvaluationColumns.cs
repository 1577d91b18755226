using Microsoft.ML.Data;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>The columns of a model's output that its evaluation reads, found by name and checked for type.</summary>
internal sealed class EvaluationColumns
{
    public EvaluationColumns(
        DataViewSchema schema, UniLassoFamily family, UniLassoEvaluationOptions options, UniLassoReport[] reports)
    {
        var finder = new ColumnFinder(schema);
        (Family, WeightsAreCounts) = (family, options.WeightsAreCounts);
        Score = schema.GetColumnOrNull("Score") is { } score && ColumnKind.Numbers.Accepts(score.Type)
            ? score
            : throw new ArgumentException("The model gives no 'Score' column of numbers. Does it end with a trainer?");
        IsMulticlass = Score.Type is VectorDataViewType;
        Weight = finder.FindOptional(
            options.ExampleWeightColumnName, "weight", nameof(options.ExampleWeightColumnName), ColumnKind.Number);
        if (reports.Any(report => report.Covariates.Count > 0 || report.OffsetFeature is not null))
            Features = schema.GetColumnOrNull(reports[0].Features.Names.ColumnName) ?? throw FeaturesAreDropped();

        if (family == UniLassoFamily.Cox)
        {
            Label = finder.Find(options.TimeColumnName, "time", nameof(options.TimeColumnName), ColumnKind.Number);
            Event = finder.Find(options.EventColumnName, "event", nameof(options.EventColumnName), ColumnKind.Event);
            string? entry = options.EntryTimeColumnName ?? reports.FirstOrDefault()?.EntryTimeColumnName;
            string? strata = options.StrataColumnName ?? reports.FirstOrDefault()?.StrataColumnName;
            Entry = finder.FindOptional(entry, "entry time", nameof(options.EntryTimeColumnName), ColumnKind.Number);
            Strata = finder.FindOptional(strata, "strata", nameof(options.StrataColumnName), ColumnKind.Group);
            return;
        }

        bool isBinary = family == UniLassoFamily.Binomial && !IsMulticlass;
        ColumnKind kind = IsMulticlass ? ColumnKind.Key : isBinary ? ColumnKind.Boolean : ColumnKind.Number;
        Label = finder.Find(options.LabelColumnName, "label", nameof(options.LabelColumnName), kind);
        if (isBinary)
        {
            // A column of that name that came with the data is not the model's.
            if (schema.GetColumnOrNull("Probability") is { } probability && probability.Index > Score.Index)
                Probability = probability;
            if (schema.GetColumnOrNull("PredictedLabel") is { Type: BooleanDataViewType } predicted)
                PredictedLabel = predicted;
        }

        if (Score.Type is VectorDataViewType classes)
            (ClassNames, ClassOfKey) = MatchClasses(classes.Size, reports);
    }

    public UniLassoFamily Family { get; }

    public bool IsMulticlass { get; }

    public bool WeightsAreCounts { get; }

    /// <summary>In the order of the score's slots.</summary>
    public string[] ClassNames { get; } = [];

    /// <summary>
    /// For each key of the label, from 1, its slot of the score; -1 for a class that the model lacks.
    /// </summary>
    public int[] ClassOfKey { get; } = [];

    public DataViewSchema.Column Score { get; }

    /// <summary>The label, or in survival the time.</summary>
    public DataViewSchema.Column Label { get; }

    public DataViewSchema.Column? Weight { get; }

    /// <summary>Only where the simpler models need it.</summary>
    public DataViewSchema.Column? Features { get; }

    public DataViewSchema.Column? Probability { get; }

    public DataViewSchema.Column? PredictedLabel { get; }

    public DataViewSchema.Column? Event { get; }

    public DataViewSchema.Column? Entry { get; }

    public DataViewSchema.Column? Strata { get; }

    public IEnumerable<DataViewSchema.Column> All =>
        TrainingColumns.Present(Score, Label, Weight, Features, Probability, PredictedLabel, Event, Entry, Strata);

    private static ArgumentException FeaturesAreDropped() => new(
        "The model drops its feature column, which the covariates and offset are in. Evaluate it without that step.");

    /// <summary>By name, since a key that was made from these rows may number the classes in another order.</summary>
    private (string[] Names, int[] OfKey) MatchClasses(int count, UniLassoReport[] reports)
    {
        string[]? keys = LabelReader.ReadKeyValues(Label);
        string[] names = reports.Length == count
            ? [.. reports.Select(report => report.ClassName ?? "")]
            : [.. Enumerable.Range(0, count)
                .Select(slot => keys?.ElementAtOrDefault(slot) ?? Invariant($"{slot + 1}"))];
        return keys is null || names.Distinct().Count() < count
            ? (names, [.. Enumerable.Range(0, count)])
            : (names, Array.ConvertAll(keys, key => Array.IndexOf(names, key)));
    }
}
