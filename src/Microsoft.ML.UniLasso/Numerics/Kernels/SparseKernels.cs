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
            sum += DotOfFour(rows + k, values + k, x);
        for (; k < column.Count; k++)
            sum += values[k] * x[rows[k]];
        return sum;
    }

    /// <summary>The products with three vectors, in one reading of the column. Each is summed as above.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Dot(SparseVector column, RowVector first, RowVector second, RowVector third, Span<double> sums)
    {
        column.AssertWithin(Math.Min(first.Length, Math.Min(second.Length, third.Length)));
        int* rows = column.IndexPointer;
        float* values = column.ValuePointer, x = first.Pointer, y = second.Pointer, z = third.Pointer;
        double withX = 0, withY = 0, withZ = 0;
        nint k = 0;
        for (; k + 4 <= column.Count; k += 4)
        {
            withX += DotOfFour(rows + k, values + k, x);
            withY += DotOfFour(rows + k, values + k, y);
            withZ += DotOfFour(rows + k, values + k, z);
        }

        for (; k < column.Count; k++)
        {
            withX += values[k] * x[rows[k]];
            withY += values[k] * y[rows[k]];
            withZ += values[k] * z[rows[k]];
        }

        (sums[0], sums[1], sums[2]) = (withX, withY, withZ);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float DotOfFour(int* rows, float* values, float* x) =>
        values[0] * x[rows[0]] + values[1] * x[rows[1]] + (values[2] * x[rows[2]] + values[3] * x[rows[3]]);
}
