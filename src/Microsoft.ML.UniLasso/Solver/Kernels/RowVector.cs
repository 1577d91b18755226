namespace Microsoft.ML.UniLasso;

/// <summary>One float per padded row, in aligned memory that something else owns.</summary>
internal readonly unsafe struct RowVector(float* pointer, int length)
{
    public float* Pointer { get; } = pointer;

    public int Length { get; } = length;

    public Span<float> Span => new(Pointer, Length);
}

/// <summary>The rows from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
internal readonly record struct RowRange(int Start, int End)
{
    public int Length => End - Start;

    /// <summary>The smallest range of whole registers that holds this one.</summary>
    public RowRange Padded => new(Start & -Simd.Width, Simd.Pad(End));
}
