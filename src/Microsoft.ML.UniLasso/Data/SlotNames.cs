using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Data;

internal static class SlotNames
{
    /// <summary>The names of a vector column's slots.</summary>
    public static FeatureNames Of(DataViewSchema.Column column)
    {
        int count = ((VectorDataViewType)column.Type).Size;
        if (!column.HasSlotNames())
            return new FeatureNames(column.Name, count, null);

        VBuffer<ReadOnlyMemory<char>> slots = default;
        column.GetSlotNames(ref slots);
        return new FeatureNames(column.Name, count, [.. slots.DenseValues().Select(name => name.ToString())]);
    }
}
