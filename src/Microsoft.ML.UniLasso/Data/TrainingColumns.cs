using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>The input columns of a fit, found by name and checked for type.</summary>
internal sealed class TrainingColumns
{
    private readonly DataViewSchema _schema;

    public TrainingColumns(DataViewSchema schema, TrainingRequest request)
    {
        _schema = schema;
        UniLassoOptions options = request.Options;
        Features = Find(options.FeatureColumnName, "feature", nameof(options.FeatureColumnName));
        Names = ReadNames(Features);
        Label = FindLabel(request);
        if (request.EventColumnName is { } eventName)
            Event = FindScalar(eventName, "event", "EventColumnName", BooleanDataViewType.Instance);
        if (options.ExampleWeightColumnName is { } weightName)
            Weight = FindScalar(weightName, "weight", nameof(options.ExampleWeightColumnName), NumberDataViewType.Single);
        if (options.FoldColumnName is { } foldName)
            Group = Find(foldName, "fold", nameof(options.FoldColumnName));
        else if (options.SamplingKeyColumnName is { } keyName)
            Group = Find(keyName, "sampling key", nameof(options.SamplingKeyColumnName));
    }

    public DataViewSchema.Column Features { get; }

    public FeatureNames Names { get; }

    /// <summary>The label, or in survival the time.</summary>
    public DataViewSchema.Column Label { get; }

    public DataViewSchema.Column? Event { get; }

    public DataViewSchema.Column? Weight { get; }

    /// <summary>The fold column or the sampling key.</summary>
    public DataViewSchema.Column? Group { get; }

    public IEnumerable<DataViewSchema.Column> All =>
        new[] { Features, Label, Event, Weight, Group }.OfType<DataViewSchema.Column>().DistinctBy(column => column.Index);

    private static FeatureNames ReadNames(DataViewSchema.Column column)
    {
        if (column.Type is not VectorDataViewType vector || !vector.ItemType.Equals(NumberDataViewType.Single))
        {
            throw WrongType(column, "feature", "a vector of Single",
                "Convert numbers with ConvertType, encode text with OneHotEncoding or FeaturizeText, and join the results with Concatenate.");
        }

        if (!vector.IsKnownSize)
            throw WrongType(column, "feature", "a vector of known size",
                "It is variable-length: give it a size with [VectorType(n)] or a SchemaDefinition.");
        return SlotNames.Of(column);
    }

    private static ArgumentOutOfRangeException WrongType(DataViewSchema.Column column, string role, string expected, string remedy) =>
        Mismatch($"The {role} column '{column.Name}' is {column.Type}, but must be {expected}. {remedy}");

    // The type that ML.NET's own trainers throw for a schema mismatch.
    private static ArgumentOutOfRangeException Mismatch(string message) => new(null, message);

    private DataViewSchema.Column FindLabel(TrainingRequest request)
    {
        if (request.Family == UniLassoFamily.Cox)
            return FindScalar(request.LabelColumnName, "time", "TimeColumnName", NumberDataViewType.Single);
        if (!request.IsMulticlass)
        {
            DataViewType type = request.Family == UniLassoFamily.Binomial ? BooleanDataViewType.Instance : NumberDataViewType.Single;
            return FindScalar(request.LabelColumnName, "label", "LabelColumnName", type);
        }

        DataViewSchema.Column label = Find(request.LabelColumnName, "label", "LabelColumnName");
        return label.Type is KeyDataViewType && label.Type.RawType == typeof(uint)
            ? label
            : throw WrongType(label, "label", "a key of UInt32", "Convert it with MapValueToKey.");
    }

    private DataViewSchema.Column FindScalar(string name, string role, string option, DataViewType type)
    {
        DataViewSchema.Column column = Find(name, role, option);
        return column.Type.Equals(type)
            ? column
            : throw WrongType(column, role, $"{type}", $"Convert it with ConvertType(outputKind: DataKind.{type}) or MapValue.");
    }

    private DataViewSchema.Column Find(string name, string role, string option)
    {
        const int MostShown = 20;
        if (_schema.GetColumnOrNull(name) is { } column)
            return column;
        string[] names = [.. _schema.Where(other => !other.IsHidden).Select(other => $"'{other.Name}'")];
        throw Mismatch(
            $"The {role} column '{name}' was not found. Set {option} to one of {string.Join(", ", names.Take(MostShown))}{(names.Length > MostShown ? ", …" : "")}.");
    }
}
