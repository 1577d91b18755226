using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>The input columns of a fit, found by name and checked for type.</summary>
internal sealed class TrainingColumns
{
    public TrainingColumns(DataViewSchema schema, TrainingRequest request)
    {
        UniLassoOptions options = request.Options;
        var finder = new ColumnFinder(schema);
        Features = finder.Find(options.FeatureColumnName, "feature", "FeatureColumnName", ColumnKind.Features);
        Names = SlotNames.Of(Features);
        Genotypes = GenotypeColumns.Find(schema, Features, Names);
        Label = request.Family == UniLassoFamily.Cox
            ? finder.Find(request.LabelColumnName, "time", "TimeColumnName", ColumnKind.Single)
            : finder.Find(request.LabelColumnName, "label", "LabelColumnName", LabelKind(request));
        Event = finder.FindOptional(request.EventColumnName, "event", "EventColumnName", ColumnKind.Event);
        Entry = finder.FindOptional(
            request.EntryTimeColumnName, "entry time", "EntryTimeColumnName", ColumnKind.Single);
        Strata = finder.FindOptional(request.StrataColumnName, "strata", "StrataColumnName", ColumnKind.Stratum);
        Weight = finder.FindOptional(
            options.ExampleWeightColumnName, "weight", "ExampleWeightColumnName", ColumnKind.Single);
        Validation = finder.FindOptional(
            options.ValidationColumnName, "validation", "ValidationColumnName", ColumnKind.Boolean);
        GroupRole = options.FoldColumnName is null ? "sampling key" : "fold";
        Group = finder.FindOptional(options.FoldColumnName, GroupRole, "FoldColumnName", ColumnKind.Group)
            ?? finder.FindOptional(options.SamplingKeyColumnName, GroupRole, "SamplingKeyColumnName", ColumnKind.Group);
    }

    public DataViewSchema.Column Features { get; }

    public FeatureNames Names { get; }

    /// <summary>Null unless the input comes from genotype files.</summary>
    public GenotypeColumns? Genotypes { get; }

    /// <summary>The label, or in survival the time.</summary>
    public DataViewSchema.Column Label { get; }

    public DataViewSchema.Column? Event { get; }

    public DataViewSchema.Column? Entry { get; }

    public DataViewSchema.Column? Strata { get; }

    public DataViewSchema.Column? Weight { get; }

    public DataViewSchema.Column? Validation { get; }

    /// <summary>The fold column or the sampling key.</summary>
    public DataViewSchema.Column? Group { get; }

    /// <summary>Which of the two <see cref="Group"/> is, for messages.</summary>
    public string GroupRole { get; }

    public IEnumerable<DataViewSchema.Column> All =>
        Present(Genotypes?.SampleIndex ?? Features, Label, Event, Entry, Strata, Weight, Validation, Group);

    /// <summary>The columns that are not null, each once.</summary>
    public static IEnumerable<DataViewSchema.Column> Present(params DataViewSchema.Column?[] columns) =>
        columns.OfType<DataViewSchema.Column>().DistinctBy(column => column.Index);

    /// <summary>The request with the defaults that the input's source brings.</summary>
    public TrainingRequest Adjust(TrainingRequest request) => Genotypes?.Adjust(request) ?? request;

    private static ColumnKind LabelKind(TrainingRequest request) => request switch
    {
        { IsMulticlass: true } => ColumnKind.Key,
        { Family: UniLassoFamily.Binomial } => ColumnKind.Boolean,
        _ => ColumnKind.Single,
    };
}
