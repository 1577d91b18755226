using System.Diagnostics;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>Carves vectors out of a few large blocks, and frees them together. Safe for several threads.</summary>
internal sealed unsafe class SparseArena(ColumnMemory memory) : IDisposable
{
    private const long SmallestBlock = 1 << 16;

    private readonly List<Block> _blocks = [];
    private long _capacity;
    private long _free;
    private int* _next;

    public SparseVector Allocate(int count) => new(Carve(2L * count, alignment: 1, out _), count);

    /// <summary>Room for a column that is too full to be worth its indices.</summary>
    public RowVector AllocateDense(int paddedRows)
    {
        int* start = Carve(paddedRows, Simd.CacheLine, out Block? block);
        return new RowVector((float*)start, paddedRows, block);
    }

    public void Dispose() => _blocks.ForEach(block => block.Dispose());

    private int* Carve(long words, int alignment, out Block? block)
    {
        lock (_blocks)
        {
            long skipped = (-(nint)_next & (alignment - 1)) / sizeof(int);
            if (skipped + words > _free)
            {
                // Blocks grow with the arena: few enough to each be a file, and at most a fifth of the space unused.
                long size = Math.Max(words, Math.Max(SmallestBlock, _capacity / 4));
                _blocks.Add(memory.Allocate(size * sizeof(int)));
                _next = (int*)_blocks[^1].Pointer;
                (_free, _capacity, skipped) = (size, _capacity + size, 0);
            }

            block = _blocks.Count > 0 ? _blocks[^1] : null;
            Debug.Assert(block is not { IsFreed: true }, "The arena has been freed.");
            _next += skipped + words;
            _free -= skipped + words;
            return _next - words;
        }
    }
}
