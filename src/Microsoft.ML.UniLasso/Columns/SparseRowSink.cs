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
            stored[count++] = values[k];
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
    public FeatureMatrix Build(int[] order)
    {
        int[] counts = new int[featureCount];
        foreach (SparseVector row in _rows)
        {
            foreach (int feature in row.Indices)
                counts[feature]++;
        }

        var arena = new SparseArena(memory);
        try
        {
            SparseVector[] columns = Array.ConvertAll(counts, arena.Allocate);
            Array.Clear(counts);
            for (int i = 0; i < order.Length; i++)
            {
                workers.ThrowIfCanceled();
                SparseVector row = _rows[order[i]];
                for (int k = 0; k < row.Count; k++)
                {
                    int feature = row.Indices[k], position = counts[feature]++;
                    columns[feature].Indices[position] = i;
                    columns[feature].Values[position] = row.Values[k];
                }
            }

            return new SparseFeatures(columns, order.Length, arena);
        }
        catch
        {
            arena.Dispose();
            throw;
        }
    }

    public void Dispose() => _arena.Dispose();
}
