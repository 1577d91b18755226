namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>
/// Frees whatever is left of the blocks that were made, on any thread, while it was open. Owners free their blocks as
/// soon as they can; this catches one whose owner an exception cut short, such as in a constructor. No worker is
/// running by then, because <see cref="Workers"/> never returns or throws before all have stopped.
/// </summary>
internal sealed class BlockScope : IDisposable
{
    private static readonly AsyncLocal<BlockScope?> s_current = new();

    private readonly BlockScope? _outer = s_current.Value;
    private Block? _latest;

    public BlockScope() => s_current.Value = this;

    public static void Add(Block block)
    {
        // A lock would be a place for Thread.Interrupt to strike.
        BlockScope? scope = s_current.Value;
        while (scope is not null)
        {
            Block? latest = Volatile.Read(ref scope._latest);
            block.Earlier = latest;
            while (block.Earlier is { IsFreed: true })
                block.Earlier = block.Earlier.Earlier;
            if (Interlocked.CompareExchange(ref scope._latest, block, latest) == latest)
                return;
        }
    }

    public void Dispose()
    {
        s_current.Value = _outer;
        for (Block? block = Interlocked.Exchange(ref _latest, null); block is not null; block = block.Earlier)
            block.Dispose();
    }
}
