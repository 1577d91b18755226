using System.Collections.Concurrent;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>Gives one fit's columns RAM up to a budget, and temporary files past it.</summary>
internal sealed class ColumnMemory(long? budget, string? tempFolder)
{
    private long _inMemory;
    private ConcurrentQueue<(Block Block, long Bytes)>? _spares;

    /// <summary>
    /// The runtime's figure follows a container's limit and a cap on the heap. The other half is left to the caller and
    /// the solver.
    /// </summary>
    public long Budget { get; } = budget ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    /// <summary>A block that is going to be filled. Its contents are undefined.</summary>
    public Block Allocate(long bytes) => _spares is { } spares
        ? new Loan(TakeSpare(spares, bytes) ?? AllocateNew(bytes), bytes, this)
        : AllocateNew(bytes);

    /// <summary>
    /// Runs work that frees blocks and then asks for others of the same sizes, and hands it the old ones. Fresh pages
    /// cost the system a tenth of a refit's time.
    /// </summary>
    public void Recycling(Action work)
    {
        var spares = new ConcurrentQueue<(Block Block, long Bytes)>();
        _spares = spares;
        try
        {
            work();
        }
        finally
        {
            _spares = null;
            TakeSpare(spares, bytes: -1);
        }
    }

    /// <summary>Frees spare blocks until one has the right size, so spares never add to the peak.</summary>
    private static Block? TakeSpare(ConcurrentQueue<(Block Block, long Bytes)> spares, long bytes)
    {
        while (spares.TryDequeue(out (Block Block, long Bytes) spare))
        {
            if (spare.Bytes == bytes)
                return spare.Block;
            spare.Block.Dispose();
        }

        return null;
    }

    private Block AllocateNew(long bytes)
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

    /// <summary>A block that becomes a spare when it is disposed, if spares are still wanted.</summary>
    private sealed unsafe class Loan : Block
    {
        private readonly Block _block;
        private readonly long _bytes;
        private readonly ColumnMemory _owner;

        public Loan(Block block, long bytes, ColumnMemory owner)
        {
            (_block, _bytes, _owner) = (block, bytes, owner);
            Pointer = block.Pointer;
        }

        protected override void Free()
        {
            if (_owner._spares is { } spares)
                spares.Enqueue((_block, _bytes));
            else
                _block.Dispose();
        }
    }
}
