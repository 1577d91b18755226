namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>Memory outside the managed heap, aligned to a cache line.</summary>
internal abstract unsafe class Block : IDisposable
{
    public void* Pointer { get; protected set; }

    public abstract void Dispose();
}
