using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>The types that a column may have for some purpose, and how to get one of them.</summary>
/// <param name="Description">Completes "it must be".</param>
/// <param name="Remedy">A sentence.</param>
/// <param name="Accepts">Whether a type will do.</param>
internal sealed record ColumnKind(string Description, string Remedy, Func<DataViewType, bool> Accepts)
{
    private const string ToBoolean = "Convert it with ConvertType(outputKind: DataKind.Boolean) or MapValue.";
    private const string ToSingle = "Convert it with ConvertType(outputKind: DataKind.Single) or MapValue.";

    public static ColumnKind Single { get; } = new("Single", ToSingle, type => type == NumberDataViewType.Single);

    public static ColumnKind Number { get; } = new("Single or Double", ToSingle, IsNumber);

    public static ColumnKind Boolean { get; } = new("Boolean", ToBoolean, type => type is BooleanDataViewType);

    public static ColumnKind Event { get; } = Boolean with { Description = "Boolean, with true for an event" };

    public static ColumnKind Key { get; } = new("a key of UInt32", "Convert it with MapValueToKey.", IsKey);

    public static ColumnKind Features { get; } = new(
        "a vector of Single of known size",
        "Convert numbers with ConvertType, encode text with OneHotEncoding or FeaturizeText, and join the results with "
        + "Concatenate. Give an array its size with [VectorType(n)] or a SchemaDefinition.",
        type =>
            type is VectorDataViewType { IsKnownSize: true } vector && vector.ItemType == NumberDataViewType.Single);

    public static ColumnKind Numbers { get; } = new(
        "Single or Double, or a vector of them of known size",
        ToSingle,
        type => IsNumber(type is VectorDataViewType { IsKnownSize: true } vector ? vector.ItemType : type));

    /// <summary>A fold column or a sampling key.</summary>
    public static ColumnKind Group { get; } = new(
        "one number, key or text per row",
        "If it is also encoded as a feature, give the encoding another name.",
        type => type is PrimitiveDataViewType);

    /// <summary>A group whose values a saved model can look up.</summary>
    public static ColumnKind Stratum { get; } = Group with
    {
        Accepts = type => type is TextDataViewType or BooleanDataViewType or NumberDataViewType || IsKey(type),
    };

    private static bool IsNumber(DataViewType type) =>
        type == NumberDataViewType.Single || type == NumberDataViewType.Double;

    private static bool IsKey(DataViewType type) => type is KeyDataViewType && type.RawType == typeof(uint);
}
