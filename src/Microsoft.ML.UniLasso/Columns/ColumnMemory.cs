using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>Gives one fit's columns RAM up to a budget, and temporary files past it.</summary>
internal sealed class ColumnMemory(long? budget, string? tempFolder)
{
    private long _inMemory;

    /// <summary>
    /// The runtime's figure follows a container's limit and a cap on the heap. The other half is left to the caller and
    /// the solver.
    /// </summary>
    public long Budget { get; } = budget ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    /// <summary>A block that is going to be filled. Its contents are undefined.</summary>
    public Block Allocate(long bytes)
    {
        bool fits = Interlocked.Add(ref _inMemory, bytes) <= Budget;
        if (!fits)
            Interlocked.Add(ref _inMemory, -bytes);
        Block block = fits
            ? new NativeBuffer(bytes, () => Interlocked.Add(ref _inMemory, -bytes))
            : new MappedFile(tempFolder ?? Path.GetTempPath(), bytes);
        HugePages.Request(block, bytes);
        return block;
    }
}
