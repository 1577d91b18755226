namespace Microsoft.ML.UniLasso;

/// <summary>Runs fits that share their columns, and makes the passes over all columns that check them.</summary>
internal sealed class PathRunner
{
    // A chunk of columns stays in L2 while the residuals go past it.
    private const int ChunkValues = 1 << 16;
    private const int LeastChunkColumns = 16, MostChunkColumns = 1 << 14;

    // The fits that move in step are all in memory at once; with few columns, their row vectors would outweigh the data.
    private const int LargestGroup = 12;
    private const int LeastValuesPerRow = 1000;

    private readonly Workers _workers;
    private readonly List<int[]> _chunks = [];
    private readonly bool _movesInStep;

    /// <summary>Columns whose penalty is infinite are never read.</summary>
    public PathRunner(Columns columns, double[] penalties, SolverLimits limits, Workers workers)
    {
        _workers = workers;
        long total = 0, inChunk = 0, chunkValues = Math.Max(ChunkValues, 4L * columns.Basis.Length * columns.AllRows.Length);
        var chunk = new List<int>();
        for (int column = 0; column < columns.FeatureCount; column++)
        {
            if (double.IsInfinity(penalties[column]))
                continue;
            chunk.Add(column);
            total += columns.StoredValues(column);
            inChunk += columns.StoredValues(column) + 1;
            if ((inChunk < chunkValues && chunk.Count < MostChunkColumns) || chunk.Count % LeastChunkColumns != 0)
                continue;
            _chunks.Add([.. chunk]);
            chunk.Clear();
            inChunk = 0;
        }

        _chunks.Add([.. chunk]);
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
        PathFit[] waiting = Array.FindAll(fits, fit => !fit.Unchecked.IsEmpty);
        if (waiting.Length > 0)
            workers.For(_chunks.Count, () => new Screen.Scratch(_chunks.Max(chunk => chunk.Length)), (scratch, chunk) => Check(_chunks[chunk], waiting, scratch));
        workers.For(fits.Length, k => fits[k].CloseWindow());
    }

    private static void Check(int[] chunk, PathFit[] fits, Screen.Scratch scratch)
    {
        foreach (PathFit fit in fits)
            fit.Screen.Check(chunk, fit.UncheckedLambdas, fit.Unchecked, scratch);
    }
}
