using System.Numerics;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>One float per padded row, in aligned memory that something else owns.</summary>
internal readonly unsafe struct RowVector(float* pointer, int length)
{
    public float* Pointer { get; } = pointer;

    public int Length { get; } = length;

    public Span<float> Span => new(Pointer, Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<float>> Lanes(RowRange rows) => Span[rows.Start..rows.End].Lanes();
}

/// <summary>Some of a table's columns: those at <paramref name="indices"/>, or without indices the first ones.</summary>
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
}

/// <summary>The rows from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
internal readonly record struct RowRange(int Start, int End)
{
    public int Length => End - Start;

    /// <summary>The smallest range of whole registers that holds this one.</summary>
    public RowRange Padded => new(Start & -Simd.Width, Simd.Pad(End));
}
