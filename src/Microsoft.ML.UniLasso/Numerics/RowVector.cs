using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>One float per padded row, starting on a cache line, in memory that something else owns.</summary>
internal readonly unsafe struct RowVector
{
    private readonly float* _pointer;
#if DEBUG
    private readonly Block? _block;
#endif

    /// <param name="pointer">The first row.</param>
    /// <param name="length">The padded rows.</param>
    /// <param name="block">Where they lie, so that a debug build notices their use after it is freed.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowVector(float* pointer, int length, Block? block = null)
    {
        Simd.AssertAligned(pointer);
        Simd.AssertPadded(length);
        _pointer = pointer;
        Length = length;
#if DEBUG
        _block = block;
#endif
    }

    public float* Pointer
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
#if DEBUG
            Debug.Assert(_block is not { IsFreed: true }, "The vector's block has been freed.");
#endif
            return _pointer;
        }
    }

    public int Length { get; }

    public Span<float> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Pointer, Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<float>> Lanes(RowRange rows)
    {
        AssertHolds(rows);
        return Span[rows.Start..rows.End].Lanes();
    }

    [Conditional("DEBUG")]
    public void AssertHolds(RowRange rows)
    {
        Simd.AssertPadded(rows.Start | rows.End);
        Debug.Assert(rows.Start >= 0 && rows.End <= Length, "The rows lie outside the vector.");
    }
}

/// <summary>Some of a table's columns: those at <paramref name="indices"/>, or without any the first ones.</summary>
internal readonly unsafe ref struct Selection(ReadOnlySpan<RowVector> table, ReadOnlySpan<int> indices, int length)
{
    private readonly ReadOnlySpan<RowVector> _table = table;
    private readonly ReadOnlySpan<int> _indices = indices;

    public int Length { get; } = length;

    public float* this[int position]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _table[_indices.IsEmpty ? position : _indices[position]].Pointer;
    }

    [Conditional("DEBUG")]
    [MethodImpl(Jit.InnerLoop)]
    public void AssertHolds(RowRange rows)
    {
        for (int position = 0; position < Length; position++)
            _table[_indices.IsEmpty ? position : _indices[position]].AssertHolds(rows);
    }
}

/// <summary>The rows from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
internal readonly record struct RowRange(int Start, int End)
{
    public int Length => End - Start;

    /// <summary>This range, widened at both ends to multiples of <see cref="Simd.Width"/>.</summary>
    public RowRange Padded => new(Start & -Simd.Width, Simd.Pad(End));
}
