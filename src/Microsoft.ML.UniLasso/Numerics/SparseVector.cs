using System.Diagnostics;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>The stored values of one row or column, by ascending index, in memory that something else owns.</summary>
internal readonly unsafe struct SparseVector(int* indices, int count)
{
    public int Count { get; } = count;

    public int* IndexPointer { get; } = indices;

    public float* ValuePointer => (float*)(IndexPointer + Count);

    public Span<int> Indices => new(IndexPointer, Count);

    public Span<float> Values => new(ValuePointer, Count);

    [Conditional("DEBUG")]
    public void AssertWithin(int length) =>
        Debug.Assert(Count == 0 || IndexPointer[Count - 1] < length, "An index lies outside the vector.");
}
