using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>
/// Operations on registers. Every per-row array is padded to a multiple of <see cref="Width"/>, and the padding has
/// weight 0, so no loop needs a scalar tail.
/// </summary>
internal static class Simd
{
    /// <summary>The floats in the widest register, which is also a cache line.</summary>
    public const int Width = 16;

    public const int CacheLine = Width * sizeof(float);

    public static bool IsWide
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector512.IsHardwareAccelerated && Avx512F.IsSupported;
    }

    public static bool IsAvx2
    {
        [MethodImpl(AggressiveInlining)]
        get => Fma.IsSupported && Vector<byte>.Count == Vector256<byte>.Count;
    }

    public static int Pad(int length) => checked(length + Width - 1) & -Width;

    [Conditional("DEBUG")]
    public static void AssertPadded(int length) => Debug.Assert(length % Width == 0, "The length is not padded.");

    [Conditional("DEBUG")]
    public static unsafe void AssertAligned(void* pointer) =>
        Debug.Assert((nint)pointer % CacheLine == 0, "The memory does not start on a cache line.");

    [MethodImpl(AggressiveInlining)]
    public static Span<Vector<T>> Lanes<T>(this Span<T> values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values);

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<Vector<T>> Lanes<T>(this ReadOnlySpan<T> values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values);

    [MethodImpl(AggressiveInlining)]
    public static Span<Vector<T>> Lanes<T>(this T[] values)
        where T : struct => values.AsSpan().Lanes();

    /// <summary>a × b + c, in one instruction where there is one. ARM64's takes the addend first.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<T> MultiplyAdd<T>(Vector<T> a, Vector<T> b, Vector<T> c) => typeof(T) == typeof(float)
        ? Fused(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
        : Fused(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    /// <summary>Without the care for NaN and −0 that makes <see cref="Vector.Max{T}"/> three instructions.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Max<T>(Vector<T> a, Vector<T> b)
    {
        if (IsAvx2 && typeof(T) == typeof(double))
            return Avx.Max(a.AsVector256().AsDouble(), b.AsVector256().AsDouble()).As<double, T>().AsVector();
        if (IsAvx2 && typeof(T) == typeof(float))
            return Avx.Max(a.AsVector256().AsSingle(), b.AsVector256().AsSingle()).As<float, T>().AsVector();
        return Vector.ConditionalSelect(Vector.GreaterThan(a, b), a, b);
    }

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Min<T>(Vector<T> a, Vector<T> b) => IsAvx2 && typeof(T) == typeof(double)
        ? Avx.Min(a.AsVector256().AsDouble(), b.AsVector256().AsDouble()).As<double, T>().AsVector()
        : Vector.ConditionalSelect(Vector.LessThan(a, b), a, b);

    [MethodImpl(AggressiveInlining)]
    public static T Largest<T>(Vector<T> lanes)
        where T : struct, INumber<T>
    {
        T largest = lanes[0];
        for (int lane = 1; lane < Vector<T>.Count; lane++)
            largest = T.Max(largest, lanes[lane]);
        return largest;
    }

    /// <summary>Half as many doubles with the same sum.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Fold(Vector<float> lanes) => Vector.WidenLower(lanes) + Vector.WidenUpper(lanes);

    /// <summary>Starts fetching a cache line. Any address is safe.</summary>
    [MethodImpl(AggressiveInlining)]
    public static unsafe void Prefetch(void* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }

    /// <summary>The sums of four registers.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector128<float> Sums(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d)
    {
        if (Avx.IsSupported && Vector<byte>.Count == Vector256<byte>.Count)
        {
            Vector256<float> first = Avx.HorizontalAdd(a.AsVector256(), b.AsVector256());
            Vector256<float> all = Avx.HorizontalAdd(first, Avx.HorizontalAdd(c.AsVector256(), d.AsVector256()));
            return all.GetLower() + all.GetUpper();
        }

        return Vector128.Create(Vector.Sum(a), Vector.Sum(b), Vector.Sum(c), Vector.Sum(d));
    }

    /// <summary>The sums of four AVX registers, in fewer shuffles than one at a time.</summary>
    [MethodImpl(AggressiveInlining)]
    public static unsafe void Sum<T>(Vector256<T> a, Vector256<T> b, Vector256<T> c, Vector256<T> d, T* sums)
        where T : unmanaged
    {
        if (typeof(T) == typeof(float))
        {
            Vector256<float> first = Avx.HorizontalAdd(a.AsSingle(), b.AsSingle());
            Vector256<float> all = Avx.HorizontalAdd(first, Avx.HorizontalAdd(c.AsSingle(), d.AsSingle()));
            (all.GetLower() + all.GetUpper()).Store((float*)sums);
        }
        else
        {
            Vector256<double> first = Avx.HorizontalAdd(a.AsDouble(), b.AsDouble());
            Vector256<double> second = Avx.HorizontalAdd(c.AsDouble(), d.AsDouble());
            (first.GetLower() + first.GetUpper()).Store((double*)sums);
            (second.GetLower() + second.GetUpper()).Store((double*)sums + 2);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector<float> Fused(Vector<float> a, Vector<float> b, Vector<float> c)
    {
        if (Fma.IsSupported && Vector<byte>.Count == Vector256<byte>.Count)
            return Fma.MultiplyAdd(a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector();
        if (Avx512F.IsSupported && Vector<byte>.Count == Vector512<byte>.Count)
            return Avx512F.FusedMultiplyAdd(a.AsVector512(), b.AsVector512(), c.AsVector512()).AsVector();
        if (AdvSimd.Arm64.IsSupported && Vector<byte>.Count == Vector128<byte>.Count)
            return AdvSimd.FusedMultiplyAdd(c.AsVector128(), a.AsVector128(), b.AsVector128()).AsVector();
        return a * b + c;
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector<double> Fused(Vector<double> a, Vector<double> b, Vector<double> c)
    {
        if (Fma.IsSupported && Vector<byte>.Count == Vector256<byte>.Count)
            return Fma.MultiplyAdd(a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector();
        if (Avx512F.IsSupported && Vector<byte>.Count == Vector512<byte>.Count)
            return Avx512F.FusedMultiplyAdd(a.AsVector512(), b.AsVector512(), c.AsVector512()).AsVector();
        if (AdvSimd.Arm64.IsSupported && Vector<byte>.Count == Vector128<byte>.Count)
            return AdvSimd.Arm64.FusedMultiplyAdd(c.AsVector128(), a.AsVector128(), b.AsVector128()).AsVector();
        return a * b + c;
    }
}
