using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// The general form of <see cref="ColumnStore.CheckKkt"/>. It takes the columns a chunk at a time, and every fit uses a
/// chunk while that is in the cache.
/// </summary>
internal static class KktPass
{
    // A chunk of short columns stays in L2 while the residuals go past it. One of long columns must outweigh them.
    private const int ChunkValues = 1 << 17;
    private const int LeastChunkColumns = 48, MostChunkColumns = 1 << 14;
    private const int SampledColumns = 256;

    public static void Run(ColumnStore store, IReadOnlyList<KktCheck> checks, Workers workers)
    {
        ReadOnlyMemory<int> longest = default;
        int mostResiduals = 0;
        foreach (KktCheck check in checks)
        {
            longest = check.Columns.Length > longest.Length ? check.Columns : longest;
            mostResiduals = Math.Max(mostResiduals, check.Residuals.Length);
        }

        int size = ChunkColumns(store, longest.Span);
        workers.For((longest.Length + size - 1) / size, () => new double[mostResiduals * size], (products, chunk) =>
        {
            int first = chunk == 0 ? 0 : longest.Span[chunk * size];
            int end = (chunk + 1) * size < longest.Length ? longest.Span[(chunk + 1) * size] : int.MaxValue;
            foreach (KktCheck check in checks)
            {
                ReadOnlySpan<int> columns = Between(check.Columns.Span, first, end);
                for (int start = 0; start < columns.Length; start += size)
                {
                    ReadOnlySpan<int> part = columns.Slice(start, Math.Min(size, columns.Length - start));
                    store.Correlate(part, check.Residuals, store.AllRows, products);
                    check.Record(part, products);
                }
            }
        });
    }

    /// <summary>Those of the ascending columns from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public static ReadOnlySpan<int> Between(ReadOnlySpan<int> columns, int first, int end)
    {
        int start = columns.BinarySearch(first), stop = columns.BinarySearch(end);
        return columns[(start < 0 ? ~start : start)..(stop < 0 ? ~stop : stop)];
    }

    private static int ChunkColumns(ColumnStore store, ReadOnlySpan<int> columns)
    {
        double values = 1, sampled = 0;
        for (int k = 0; k < columns.Length; k += columns.Length / SampledColumns + 1, sampled++)
            values += store.StoredValues(columns[k]);
        double chunkValues = Math.Max(ChunkValues, 4.0 * store.AllRows.Length);
        return (int)Math.Clamp(chunkValues * sampled / values, LeastChunkColumns, MostChunkColumns) & -4;
    }
}
