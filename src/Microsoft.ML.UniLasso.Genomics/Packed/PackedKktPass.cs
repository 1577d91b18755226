using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>
/// The KKT pass over packed columns, where arithmetic costs more than reading. A <see cref="ResidualBasis"/> clears
/// most columns with three products; only those near their limit are multiplied by every residual.
/// </summary>
internal static class PackedKktPass
{
    // Every fit uses a chunk's genotypes while they are in the cache, or at least still in memory.
    private const int ChunkGenotypes = 1 << 24, LeastChunkColumns = 256, MostChunkColumns = 4096;

    /// <param name="store">The columns.</param>
    /// <param name="weights">Those under which each has length 1.</param>
    /// <param name="checks">What to complete.</param>
    /// <param name="workers">The threads to use.</param>
    public static void Run(ColumnStore store, RowVector weights, IReadOnlyList<KktCheck> checks, Workers workers)
    {
        var bases = new ResidualBasis?[checks.Count];
        workers.For(checks.Count, k =>
        {
            RowVector[] residuals = checks[k].Residuals;
            bases[k] = residuals.Length > ResidualBasis.Size ? new ResidualBasis(residuals, weights) : null;
        });

        int size = Math.Clamp(ChunkGenotypes / weights.Length, LeastChunkColumns, MostChunkColumns);
        int mostResiduals = checks.Select(check => check.Residuals.Length).Append(0).Max();
        workers.For(
            (store.ColumnCount + size - 1) / size,
            () => (Products: new double[mostResiduals * size], Unclear: new int[size]),
            (scratch, chunk) =>
            {
                for (int k = 0; k < checks.Count; k++)
                {
                    ReadOnlySpan<int> columns = KktPass.Between(checks[k].Columns.Span, chunk * size, (chunk + 1) * size);
                    if (bases[k] is { } basis && !columns.IsEmpty)
                    {
                        store.Correlate(columns, basis.Vectors, store.AllRows, scratch.Products);
                        columns = Clear(checks[k], basis, columns, scratch.Products, scratch.Unclear);
                    }

                    if (columns.IsEmpty)
                        continue;
                    store.Correlate(columns, checks[k].Residuals, store.AllRows, scratch.Products);
                    checks[k].Record(columns, scratch.Products);
                }
            });
    }

    /// <summary>Records the columns that surely pass, and returns the others.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private static ReadOnlySpan<int> Clear(
        KktCheck check, ResidualBasis basis, ReadOnlySpan<int> columns, double[] products, int[] unclear)
    {
        Span<double> own = stackalloc double[ResidualBasis.Size];
        int count = 0;
        for (int c = 0; c < columns.Length; c++)
        {
            int column = columns[c];
            for (int axis = 0; axis < own.Length; axis++)
                own[axis] = products[axis * columns.Length + c];
            double upper = check.Weights[column], lower = check.NonNegative[column] ? double.NegativeInfinity : -upper;
            if (basis.StaysWithin(own, check.Lambdas, lower, upper))
                (check.Gradients[column], check.FirstViolations[column]) = (products[c], KktCheck.Passed);
            else
                unclear[count++] = column;
        }

        return unclear.AsSpan(0, count);
    }
}
