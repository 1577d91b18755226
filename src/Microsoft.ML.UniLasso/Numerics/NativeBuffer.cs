using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>A block of RAM. Unlike a large array, it is given back the moment it is disposed.</summary>
internal sealed unsafe class NativeBuffer : Block
{
    private const int CacheLine = 64;

    private readonly Action? _onFree;
    private void* _allocation;

    public NativeBuffer(long bytes, Action? onFree = null)
        : this(NativeMemory.Alloc((nuint)(bytes + CacheLine))) => _onFree = onFree;

    private NativeBuffer(void* allocation)
    {
        _allocation = allocation;
        Pointer = (void*)(((nint)allocation + CacheLine - 1) & -CacheLine);
    }

    /// <summary>The system supplies the zeros of a large block, so pages that are never written take no RAM.</summary>
    public static NativeBuffer Zeroed<T>(long count)
        where T : unmanaged => new(NativeMemory.AllocZeroed((nuint)(count * sizeof(T) + CacheLine)));

    public override void Dispose()
    {
        if (_allocation is null)
            return;
        NativeMemory.Free(_allocation);
        Pointer = _allocation = null;
        _onFree?.Invoke();
    }
}
