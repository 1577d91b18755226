using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>Carves sparse vectors out of a few large blocks, and frees them together. Safe for several threads.</summary>
internal sealed unsafe class SparseArena(ColumnMemory memory) : IDisposable
{
    private const long SmallestBlock = 1 << 16;

    private readonly List<Block> _blocks = [];
    private long _capacity;
    private long _free;
    private int* _next;

    public SparseVector Allocate(int count)
    {
        long words = 2L * count;
        lock (_blocks)
        {
            if (words > _free)
            {
                // Blocks grow with the arena: few enough to each be a file, and at most a fifth of the space unused.
                long size = Math.Max(words, Math.Max(SmallestBlock, _capacity / 4));
                _blocks.Add(memory.Allocate(size * sizeof(int)));
                _next = (int*)_blocks[^1].Pointer;
                _free = size;
                _capacity += size;
            }

            var vector = new SparseVector(_next, count);
            _next += words;
            _free -= words;
            return vector;
        }
    }

    /// <summary>Room for a column that is too full to be worth its indices.</summary>
    public RowVector AllocateDense(int paddedRows) => new((float*)Allocate(paddedRows / 2).IndexPointer, paddedRows);

    public void Dispose() => _blocks.ForEach(block => block.Dispose());
}
