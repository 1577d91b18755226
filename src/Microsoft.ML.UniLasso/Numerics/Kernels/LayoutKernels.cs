using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Microsoft.ML.UniLasso.Numerics.Kernels;

/// <summary>The inner loops of turning rows into columns.</summary>
internal static unsafe class LayoutKernels
{
    /// <summary>The number of non-zero values, or −1 if any value is NaN or infinite.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static int CountFiniteNonZeros(ReadOnlySpan<float> values)
    {
        ReadOnlySpan<Vector<float>> lanes = values.Lanes();
        Vector<int> zeros = default, finite = Vector<int>.AllBitsSet;
        var infinity = new Vector<float>(float.PositiveInfinity);
        foreach (Vector<float> value in lanes)
        {
            zeros -= Vector.Equals(value, Vector<float>.Zero);
            finite &= Vector.LessThan(Vector.Abs(value), infinity);
        }

        int count = values.Length - Vector.Sum(zeros);
        foreach (float value in values[(lanes.Length * Vector<float>.Count)..])
        {
            if (!float.IsFinite(value))
                return -1;
            count -= value == 0 ? 1 : 0;
        }

        return finite == Vector<int>.AllBitsSet ? count : -1;
    }

    /// <summary>Copies the first four values of each of a multiple of four rows into four columns.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static void TransposeFour(float* rows, nint stride, int rowCount, float* a, float* b, float* c, float* d)
    {
        Debug.Assert(rowCount % 4 == 0, "The rows are not padded.");
        for (nint i = 0; i < rowCount; i += 4, rows += 4 * stride)
        {
            if (Sse.IsSupported)
            {
                Vector128<float> r0 = Vector128.Load(rows), r1 = Vector128.Load(rows + stride);
                Vector128<float> r2 = Vector128.Load(rows + 2 * stride), r3 = Vector128.Load(rows + 3 * stride);
                Vector128<float> low01 = Sse.UnpackLow(r0, r1), low23 = Sse.UnpackLow(r2, r3);
                Vector128<float> high01 = Sse.UnpackHigh(r0, r1), high23 = Sse.UnpackHigh(r2, r3);
                Sse.MoveLowToHigh(low01, low23).Store(a + i);
                Sse.MoveHighToLow(low23, low01).Store(b + i);
                Sse.MoveLowToHigh(high01, high23).Store(c + i);
                Sse.MoveHighToLow(high23, high01).Store(d + i);
                continue;
            }

            for (nint k = 0; k < 4; k++)
            {
                float* row = rows + k * stride;
                (a[i + k], b[i + k], c[i + k], d[i + k]) = (row[0], row[1], row[2], row[3]);
            }
        }
    }
}
