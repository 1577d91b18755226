using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>Runs fits that share their columns, and makes the passes over all columns that check them.</summary>
internal sealed class PathRunner
{
    // A chunk of short columns stays in L2 while the residuals go past it. One of long columns must outweigh those residuals.
    private const int ChunkValues = 1 << 17;
    private const int LeastChunkColumns = 48;

    // The fits that move in step are all in memory at once; with few columns, their row vectors would outweigh the data.
    private const int LargestGroup = 12;
    private const int LeastValuesPerRow = 1000;

    private readonly Workers _workers;
    private readonly int _chunkColumns;
    private readonly bool _movesInStep;

    public PathRunner(ColumnStore columns, SolverLimits limits, Workers workers)
    {
        _workers = workers;
        long total = 1, chunkValues = Math.Max(ChunkValues, (long)columns.Basis.Length * columns.AllRows.Length);
        for (int column = 0; column < columns.FeatureCount; column++)
            total += columns.StoredValues(column);
        _chunkColumns = (int)Math.Clamp((double)chunkValues * columns.FeatureCount / total, LeastChunkColumns, 1 << 14) & -4;
        _movesInStep = limits.SharedPassValues == 0 || total > Math.Max(limits.SharedPassValues, (long)LeastValuesPerRow * columns.AllRows.Length);
    }

    /// <summary>Solves the null model, after which the fit knows its λ_max.</summary>
    public void Start(PathFit fit) => Advance([fit], _workers);

    /// <summary>Runs each fit to its end, and disposes it.</summary>
    public void Finish(int count, Func<int, PathFit> create)
    {
        if (count > 1 && !_movesInStep)
        {
            _workers.For(count, index => FinishGroup([index], create, _workers.Serial));
            return;
        }

        foreach (int[] group in Enumerable.Range(0, count).Chunk(LargestGroup))
            FinishGroup(group, create, _workers);
    }

    private void FinishGroup(int[] indices, Func<int, PathFit> create, Workers workers)
    {
        var fits = new PathFit?[indices.Length];
        try
        {
            workers.For(fits.Length, k => fits[k] = create(indices[k]));
            for (PathFit[] running = fits!; running.Length > 0; running = Array.FindAll(running, fit => !fit.IsFinished))
                Advance(running, workers);
        }
        finally
        {
            Array.ForEach(fits, fit => fit?.Dispose());
        }
    }

    private void Advance(PathFit[] fits, Workers workers)
    {
        workers.For(fits.Length, k => fits[k].SolveWindow());
        int[] longest = [.. fits.MaxBy(fit => fit.Screen.Suspects.Length)!.Screen.Suspects];
        int chunks = (longest.Length + _chunkColumns - 1) / _chunkColumns;
        workers.For(chunks, () => new double[(1 + PathFit.WindowLength) * _chunkColumns], (scratch, chunk) =>
        {
            int next = (chunk + 1) * _chunkColumns;
            foreach (PathFit fit in fits)
                Check(fit, chunk == 0 ? 0 : longest[chunk * _chunkColumns], next < longest.Length ? longest[next] : int.MaxValue, scratch);
        });
        workers.For(fits.Length, k => fits[k].CloseWindow());
    }

    /// <summary>Checks a fit's suspects among the columns from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    private void Check(PathFit fit, int first, int end, double[] scratch)
    {
        ReadOnlySpan<int> suspects = fit.Screen.Suspects;
        for (int start = Position(suspects, first), stop = Position(suspects, end); start < stop; start += _chunkColumns)
            fit.Check(suspects[start..Math.Min(stop, start + _chunkColumns)], scratch);

        static int Position(ReadOnlySpan<int> sorted, int column) => sorted.BinarySearch(column) is var found && found < 0 ? ~found : found;
    }
}
