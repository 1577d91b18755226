using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>Finds the two indicators of each yes/no column. Either says all that the other does.</summary>
internal static class IndicatorPairs
{
    /// <summary>
    /// The first slot of each pair of neighbours that have one value besides 0, and take it in turns.
    /// </summary>
    public static List<int> Find(IDataView rows, DataViewSchema.Column features)
    {
        int size = ((VectorDataViewType)features.Type).Size;
        long[] counts = new long[size];
        float[] values = new float[size];
        bool[] hasOtherValue = new bool[size], meetsNext = new bool[size];
        long rowCount = 0;
        foreach (VBuffer<float> row in rows.GetColumn<VBuffer<float>>(features))
        {
            rowCount++;
            int previous = -2;
            foreach ((int slot, float value) in row.Items())
            {
                if (value == 0)
                    continue;
                hasOtherValue[slot] |= counts[slot] > 0 && value != values[slot];
                if (previous == slot - 1)
                    meetsNext[previous] = true;
                counts[slot]++;
                (values[slot], previous) = (value, slot);
            }
        }

        bool IsIndicator(int slot) => counts[slot] > 0 && !hasOtherValue[slot];
        var firsts = new List<int>();
        for (int slot = 0; slot + 1 < size; slot++)
        {
            bool alternate = !meetsNext[slot] && counts[slot] + counts[slot + 1] == rowCount;
            if (alternate && IsIndicator(slot) && IsIndicator(slot + 1) && firsts.LastOrDefault(-2) != slot - 1)
                firsts.Add(slot);
        }

        return firsts;
    }
}
