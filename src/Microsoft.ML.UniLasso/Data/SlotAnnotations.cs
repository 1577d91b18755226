using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>What ML.NET's featurizers have noted about the slots of a feature column.</summary>
internal static class SlotAnnotations
{
    private const string Categories = "CategoricalSlotRanges";

    /// <summary>The first and the last slot of each one-hot encoding.</summary>
    public static (int First, int Last)[] CategoryRanges(DataViewSchema.Column column)
    {
        if (column.Annotations.Schema.GetColumnOrNull(Categories)?.Type.RawType != typeof(VBuffer<int>))
            return [];
        VBuffer<int> ends = default;
        column.Annotations.GetValue(Categories, ref ends);
        return [.. ends.DenseValues().Chunk(2).Select(range => (range[0], range[^1]))];
    }

    /// <summary>
    /// Whether a slot went through a normaliser: with all features, or in the column that it was concatenated from.
    /// </summary>
    public static bool IsNormalized(DataViewSchema schema, DataViewSchema.Column features, string slotName) =>
        features.IsNormalized() || schema.Any(source => !source.IsHidden && source.IsNormalized()
            && (slotName == source.Name || slotName.StartsWith(source.Name + ".", StringComparison.Ordinal)));
}
