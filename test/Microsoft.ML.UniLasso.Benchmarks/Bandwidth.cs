using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>
/// How fast the machine reads memory and multiplies, and how close the pass that checks all columns comes to each.
/// </summary>
internal static class Bandwidth
{
    private const int Rows = 496, Columns = 1 << 19, ChunkColumns = 128, Threads = 2;

    public static bool Print()
    {
        using var matrix = DenseMatrix.Allocate(Columns, Rows, new ColumnMemory(long.MaxValue, null));
        RowVector[] columns = [.. Enumerable.Range(0, Columns).Select(column => matrix.Column(column, Rows))];
        Array.ForEach(columns, column => column.Span.Fill(1));
        double gigabytes = 4e-9 * Columns * Rows;
        using var scratch = new RowScratch(Rows);

        Tables.Header($"{gigabytes:F1} GB on {Threads} threads", "Seconds", "GB/s", "Billion multiply-adds/s");
        double read = Fastest((chunk, _) => Read(columns[chunk * ChunkColumns], ChunkColumns));
        Tables.Row("reading alone", $"{read:F3}", $"{gigabytes / read:F0}", "");
        const int Window = PathFit.WindowLength;
        (int, bool)[] passes = [(1, false), (Window, false), (11 * Window, false), (Window, true)];
        foreach ((int count, bool isCached) in passes)
        {
            RowVector[] residuals = scratch.Rent(count);
            double seconds = Fastest((chunk, products) =>
            {
                Span<RowVector> part = columns.AsSpan(isCached ? 0 : chunk * ChunkColumns, ChunkColumns);
                foreach (RowVector[] window in residuals.Chunk(Window))
                    MatrixKernels.Correlate(part, window, new RowRange(0, Rows), products);
            });
            string name = $"the pass with {count} residual(s){(isCached ? ", all in cache" : "")}";
            string speed = isCached ? "" : $"{gigabytes / seconds:F0}";
            Tables.Row(name, $"{seconds:F3}", speed, $"{count * gigabytes / 4 / seconds:F0}");
        }

        return true;
    }

    /// <summary>
    /// Searches adjacent columns for a byte that is not there, with the runtime's own vectorised code.
    /// </summary>
    private static unsafe void Read(RowVector first, int count)
    {
        if (new ReadOnlySpan<byte>(first.Pointer, count * first.Length * sizeof(float)).Contains((byte)7))
            throw new InvalidOperationException("The columns hold something other than ones.");
    }

    private static double Fastest(Action<int, double[]> onChunk) =>
        Enumerable.Range(0, 7).Min(_ => TimedFit.Seconds(() => new Workers(Threads, () => { }).For(
            Columns / ChunkColumns,
            () => new double[ChunkColumns * PathFit.WindowLength],
            (products, chunk) => onChunk(chunk, products))));
}
