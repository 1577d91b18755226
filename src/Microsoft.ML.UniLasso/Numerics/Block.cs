using System.Diagnostics;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>Memory outside the managed heap, aligned to a cache line. Disposing it again does nothing.</summary>
internal abstract unsafe class Block : IDisposable
{
    private void* _pointer;

    protected Block() => BlockScope.Add(this);

    public void* Pointer
    {
        get
        {
            Debug.Assert(!IsFreed, "The block has been freed.");
            return _pointer;
        }

        protected set
        {
            Simd.AssertAligned(value);
            _pointer = value;
        }
    }

    public bool IsFreed { get; private set; }

    /// <summary>The block before it in its <see cref="BlockScope"/>.</summary>
    public Block? Earlier { get; set; }

    public void Dispose()
    {
        if (IsFreed)
            return;
        IsFreed = true;
        Free();
    }

    /// <summary>It must cope with a constructor that did not finish.</summary>
    protected abstract void Free();
}
