using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>Keeps each row's non-zero values, and sorts them into columns at the end.</summary>
internal sealed class SparseRowSink(int featureCount, ColumnMemory memory, Workers workers) : IRowSink
{
    private readonly SparseArena _arena = new(memory);
    private readonly List<SparseVector> _rows = [];

    [MethodImpl(Jit.InnerLoop)]
    public void Add(ReadOnlySpan<int> indices, ReadOnlySpan<float> values, int nonZeroCount)
    {
        SparseVector row = _arena.Allocate(nonZeroCount);
        Span<int> slots = row.Indices;
        Span<float> stored = row.Values;
        bool isDense = values.Length == featureCount;
        for (int k = 0, count = 0; k < values.Length; k++)
        {
            if (values[k] == 0)
                continue;
            slots[count] = isDense ? k : indices[k];
            stored[count] = values[k];
            count++;
        }

        _rows.Add(row);
    }

    public void CopyTo(IRowSink other)
    {
        foreach (SparseVector row in _rows)
        {
            workers.ThrowIfCanceled();
            other.Add(row.Indices, row.Values, row.Count);
        }
    }

    [MethodImpl(Jit.InnerLoop)]
    public FeatureMatrix Build(int[] order, params int[] namedSlots)
    {
        int[] bySlot = new int[featureCount];
        foreach (SparseVector row in _rows)
        {
            foreach (int slot in row.Indices)
                bySlot[slot]++;
        }

        // From here on, the array gives each slot's feature instead of its count.
        var slots = SlotMap.OmittingEmpty(bySlot, namedSlots);
        var arena = new SparseArena(memory);
        var columns = new SparseVector[slots.FeatureCount];
        for (int feature = 0; feature < columns.Length; feature++)
        {
            columns[feature] = arena.Allocate(bySlot[slots.SlotOf(feature)]);
            bySlot[slots.SlotOf(feature)] = feature;
        }

        int[] filled = new int[columns.Length];
        for (int i = 0; i < order.Length; i++)
        {
            workers.ThrowIfCanceled();
            SparseVector row = _rows[order[i]];
            for (int k = 0; k < row.Count; k++)
            {
                int feature = bySlot[row.Indices[k]], position = filled[feature];
                filled[feature]++;
                columns[feature].Indices[position] = i;
                columns[feature].Values[position] = row.Values[k];
            }
        }

        return new SparseFeatures(columns, order.Length, arena) { Slots = slots };
    }

    public void Dispose() => _arena.Dispose();
}
