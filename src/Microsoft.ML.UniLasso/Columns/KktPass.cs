using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// The general form of <see cref="ColumnStore.CheckKkt"/>. It takes the columns a chunk at a time, and every fit uses a
/// chunk while that is in the cache. A <see cref="ResidualBasis"/> clears most columns with three products.
/// </summary>
internal static class KktPass
{
    // A chunk of short columns stays in L2 while the residuals go past it. One of long columns must outweigh them.
    private const int ChunkValues = 1 << 17;
    private const int MostChunkColumns = 1 << 14;
    private const int SampledColumns = 256;

    // A basis costs about as much to find as it saves on this many dense columns.
    private const int LeastColumnsForBasis = 120;

    private const double LeastSharedPart = 0.75;

    /// <param name="store">The columns.</param>
    /// <param name="checks">What to complete.</param>
    /// <param name="workers">The threads to use.</param>
    /// <param name="leastChunk">The fewest columns that the store multiplies at full speed.</param>
    /// <param name="decodes">Whether the store decodes a column for each call, so that fits should share calls.</param>
    public static void Run(
        ColumnStore store, IReadOnlyList<KktCheck> checks, Workers workers, int leastChunk = 48, bool decodes = false)
    {
        ReadOnlyMemory<int> longest = default;
        int mostResiduals = 0;
        foreach (KktCheck check in checks)
        {
            longest = check.Columns.Length > longest.Length ? check.Columns : longest;
            mostResiduals = Math.Max(mostResiduals, check.Residuals.Length);
        }

        double values = MeanStoredValues(store, longest.Span);
        var bases = new ResidualBasis?[checks.Count];
        workers.For(checks.Count, k =>
        {
            bool pays = checks[k].Columns.Length * values >= LeastColumnsForBasis * (double)store.AllRows.Length;
            if (pays && checks[k].Norms is { } norms && ResidualBasis.Suits(checks[k]))
                bases[k] = new ResidualBasis(checks[k], norms.InverseWeights);
        });

        // A shared call multiplies the longest list by every fit's vectors, so the lists must be nearly alike. It
        // rounds differently, and a first pass gives λ_max, which must not depend on the fits that run alongside.
        bool shares = decodes && checks.Count > 2 && checks.All(check => double.IsFinite(check.Lambdas[^1]))
            && checks.Average(check => check.Columns.Length) >= LeastSharedPart * longest.Length;
        RowVector[][] firstVectors = [.. checks.Select((check, k) => bases[k]?.Vectors ?? check.Residuals)];
        double chunkValues = Math.Max(ChunkValues, 4.0 * store.AllRows.Length);
        int size = (int)Math.Clamp(chunkValues / values, leastChunk, MostChunkColumns) & -4;
        Chunk CreateChunk() => new(store, size, mostResiduals, shares ? new(store, firstVectors, size) : null);
        workers.For((longest.Length + size - 1) / size, CreateChunk, (chunk, index) =>
        {
            chunk.Shared?.Compute(longest.Slice(index * size, Math.Min(size, longest.Length - index * size)));
            int first = index == 0 ? 0 : longest.Span[index * size];
            int end = (index + 1) * size < longest.Length ? longest.Span[(index + 1) * size] : int.MaxValue;
            for (int k = 0; k < checks.Count; k++)
            {
                ReadOnlySpan<int> columns = Between(checks[k].Columns.Span, first, end);
                for (int start = 0; start < columns.Length; start += size)
                    chunk.Check(k, checks[k], bases[k], columns[start..Math.Min(start + size, columns.Length)]);
            }
        });
    }

    /// <summary>Those of the ascending columns from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public static ReadOnlySpan<int> Between(ReadOnlySpan<int> columns, int first, int end)
    {
        int start = columns.BinarySearch(first), stop = columns.BinarySearch(end);
        return columns[(start < 0 ? ~start : start)..(stop < 0 ? ~stop : stop)];
    }

    private static double MeanStoredValues(ColumnStore store, ReadOnlySpan<int> columns)
    {
        double values = 1, sampled = 0;
        for (int k = 0; k < columns.Length; k += columns.Length / SampledColumns + 1, sampled++)
            values += store.StoredValues(columns[k]);
        return values / Math.Max(sampled, 1);
    }

    /// <summary>One thread's room for the columns of a chunk.</summary>
    private sealed class Chunk(ColumnStore store, int size, int mostResiduals, SharedProducts? shared)
    {
        private readonly double[] _products = new double[mostResiduals * size + Simd.Width];
        private readonly int[] _unclear = new int[size];

        public SharedProducts? Shared => shared;

        public void Check(int fit, KktCheck check, ResidualBasis? basis, ReadOnlySpan<int> columns)
        {
            if (shared is null)
                store.Correlate(columns, basis?.Vectors ?? check.Residuals, store.AllRows, _products);
            else
                shared.Get(fit, columns, _products);
            if (basis is not null)
            {
                columns = basis.Clear(columns, _products, check.Norms!.Lengths, _unclear);
                if (columns.IsEmpty)
                    return;
                store.Correlate(columns, check.Residuals, store.AllRows, _products);
            }

            check.Record(columns, _products);
        }
    }
}
