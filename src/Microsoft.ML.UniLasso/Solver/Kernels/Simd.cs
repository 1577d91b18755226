using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Microsoft.ML.UniLasso;

/// <summary>
/// Every per-row array is padded to whole registers, and the padding has weight 0, so no loop needs a scalar tail.
/// </summary>
internal static class Simd
{
    /// <summary>The floats in the widest register, which is also a cache line.</summary>
    public const int Width = 16;

    public static bool IsWide
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector512.IsHardwareAccelerated && Avx512F.IsSupported;
    }

    public static int Pad(int length) => checked(length + Width - 1) & -Width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<T>> Lanes<T>(this Span<T> values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<T>> Lanes<T>(this ReadOnlySpan<T> values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<T>> Lanes<T>(this T[] values)
        where T : struct => values.AsSpan().Lanes();

    public static T Largest<T>(Vector<T> lanes)
        where T : struct, INumber<T>
    {
        T largest = lanes[0];
        for (int lane = 1; lane < Vector<T>.Count; lane++)
            largest = T.Max(largest, lanes[lane]);
        return largest;
    }

    /// <summary>Half as many doubles with the same sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Fold(Vector<float> lanes)
    {
        Vector.Widen(lanes, out Vector<double> low, out Vector<double> high);
        return low + high;
    }

    /// <summary>x · y over the length of x, for a handful of values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ShortDot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>sums += scale × x, for a handful of values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ShortAdd(ReadOnlySpan<double> x, double scale, Span<double> sums)
    {
        for (int i = 0; i < x.Length; i++)
            sums[i] += scale * x[i];
    }

    /// <summary>Σ w x².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double WeightedSquares(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        ReadOnlySpan<Vector<double>> x = values.Lanes(), w = weights.Lanes();
        Vector<double> sum = default;
        for (int i = 0; i < x.Length; i++)
            sum += w[i] * x[i] * x[i];
        return Vector.Sum(sum);
    }

    /// <summary>result = offset + scale × values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Affine(ReadOnlySpan<double> values, double scale, double offset, Span<double> result)
    {
        ReadOnlySpan<Vector<double>> x = values.Lanes();
        Span<Vector<double>> y = result.Lanes();
        var shift = new Vector<double>(offset);
        for (int i = 0; i < x.Length; i++)
            y[i] = x[i] * scale + shift;
    }
}
