namespace Microsoft.ML.UniLasso;

/// <summary>Gives one fit's columns RAM up to a budget, and temporary files past it.</summary>
internal sealed class ColumnMemory(long? budget, string? tempFolder)
{
    private long _inMemory;
    private long _spilled;

    /// <summary>The runtime's figure follows a container's limit and a cap on the heap. The other half is left to the caller and the solver.</summary>
    public long Budget { get; } = budget ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    /// <summary>The bytes that have gone to files so far.</summary>
    public long SpilledBytes => Interlocked.Read(ref _spilled);

    /// <summary>The block's contents are undefined.</summary>
    public Block Allocate(long bytes)
    {
        if (Interlocked.Add(ref _inMemory, bytes) <= Budget)
            return new NativeBuffer(bytes, () => Interlocked.Add(ref _inMemory, -bytes));

        Interlocked.Add(ref _inMemory, -bytes);
        Interlocked.Add(ref _spilled, bytes);
        return new MappedFile(tempFolder ?? Path.GetTempPath(), bytes);
    }
}
