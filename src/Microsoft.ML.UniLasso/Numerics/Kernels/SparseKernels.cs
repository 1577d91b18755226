using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Microsoft.ML.UniLasso.Numerics.Kernels;

/// <summary>Products of a column's stored values with row vectors.</summary>
internal static unsafe class SparseKernels
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(SparseVector column, RowVector vector)
    {
        column.AssertWithin(vector.Length);
        int* rows = column.IndexPointer;
        float* values = column.ValuePointer, x = vector.Pointer;
        double sum = 0;
        nint k = 0;
        for (; k + 4 <= column.Count; k += 4)
        {
            float first = values[k] * x[rows[k]] + values[k + 1] * x[rows[k + 1]];
            sum += first + (values[k + 2] * x[rows[k + 2]] + values[k + 3] * x[rows[k + 3]]);
        }

        for (; k < column.Count; k++)
            sum += values[k] * x[rows[k]];
        return sum;
    }

    /// <summary>Starts fetching a column that is too short for the processor to fetch ahead by itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(SparseVector column)
    {
        for (int word = 0; Sse.IsSupported && word < 8 * Simd.Width; word += Simd.Width)
            Sse.Prefetch0(column.IndexPointer + Math.Min(word, 2 * column.Count));
    }

    /// <summary>Σ w x².</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static double WeightedSquares(SparseVector column, RowVector weights)
    {
        column.AssertWithin(weights.Length);
        int* rows = column.IndexPointer;
        float* values = column.ValuePointer, w = weights.Pointer;
        double sum = 0;
        for (nint k = 0; k < column.Count; k++)
            sum += w[rows[k]] * values[k] * values[k];
        return sum;
    }

    /// <summary>result += scale × column, on the given rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(SparseVector column, float scale, RowRange range, RowVector result)
    {
        column.AssertWithin(result.Length);
        int* rows = column.IndexPointer;
        float* values = column.ValuePointer, sums = result.Pointer;
        (int start, int end, nint k, nint count) = (range.Start, range.End, 0, column.Count);
        while (k < count && rows[k] < start)
            k++;
        for (; k < count && rows[k] < end; k++)
            sums[rows[k]] += scale * values[k];
    }

    /// <summary>result += scale × weights × column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddWeighted(SparseVector column, RowVector weights, float scale, RowVector result)
    {
        column.AssertWithin(result.Length);
        int* rows = column.IndexPointer;
        float* values = column.ValuePointer, w = weights.Pointer, sums = result.Pointer;
        for (nint k = 0; k < column.Count; k++)
            sums[rows[k]] += scale * values[k] * w[rows[k]];
    }
}
