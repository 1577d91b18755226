using System.Runtime.InteropServices;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>A block of RAM. Unlike a large array, it is given back the moment it is disposed.</summary>
internal sealed unsafe class NativeBuffer : Block
{
    private readonly Action? _onFree;
    private readonly void* _allocation;

    public NativeBuffer(long bytes, Action? onFree = null)
        : this(bytes, isZeroed: false) => _onFree = onFree;

    private NativeBuffer(long bytes, bool isZeroed)
    {
        nuint size = (nuint)(bytes + Simd.CacheLine);
        _allocation = isZeroed ? NativeMemory.AllocZeroed(size) : NativeMemory.Alloc(size);
        Pointer = (void*)(((nint)_allocation + Simd.CacheLine - 1) & -Simd.CacheLine);
    }

    /// <summary>The system supplies the zeros of a large block, so pages that are never written take no RAM.</summary>
    public static NativeBuffer Zeroed<T>(long count)
        where T : unmanaged => new(count * sizeof(T), isZeroed: true);

    protected override void Free()
    {
        NativeMemory.Free(_allocation);
        _onFree?.Invoke();
    }
}
