using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>
/// Operations on registers. Every per-row array is padded to whole registers, and the padding has weight 0, so no loop needs a
/// scalar tail.
/// </summary>
internal static class Simd
{
    /// <summary>The floats in the widest register, which is also a cache line.</summary>
    public const int Width = 16;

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

    [MethodImpl(AggressiveInlining)]
    public static Span<Vector<T>> Lanes<T>(this Span<T> values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values);

    [MethodImpl(AggressiveInlining)]
    public static ReadOnlySpan<Vector<T>> Lanes<T>(this ReadOnlySpan<T> values)
        where T : struct => MemoryMarshal.Cast<T, Vector<T>>(values);

    [MethodImpl(AggressiveInlining)]
    public static Span<Vector<T>> Lanes<T>(this T[] values)
        where T : struct => values.AsSpan().Lanes();

    /// <summary>a × b + c.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<T> MultiplyAdd<T>(Vector<T> a, Vector<T> b, Vector<T> c)
    {
        if (!IsAvx2)
            return a * b + c;
        return typeof(T) == typeof(float)
            ? Fma.MultiplyAdd(a.AsVector256().AsSingle(), b.AsVector256().AsSingle(), c.AsVector256().AsSingle()).As<float, T>().AsVector()
            : Fma.MultiplyAdd(a.AsVector256().AsDouble(), b.AsVector256().AsDouble(), c.AsVector256().AsDouble()).As<double, T>().AsVector();
    }

    /// <summary>Without the care for NaN and −0 that makes <see cref="Vector.Max{T}"/> three instructions.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Max<T>(Vector<T> a, Vector<T> b) => Vector.ConditionalSelect(Vector.GreaterThan(a, b), a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Min<T>(Vector<T> a, Vector<T> b) => Vector.ConditionalSelect(Vector.LessThan(a, b), a, b);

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

    /// <summary>The sums of four AVX registers, in fewer shuffles than one at a time.</summary>
    [MethodImpl(AggressiveInlining)]
    public static unsafe void Sum<T>(Vector256<T> a, Vector256<T> b, Vector256<T> c, Vector256<T> d, T* sums)
        where T : unmanaged
    {
        if (typeof(T) == typeof(float))
        {
            Vector256<float> all = Avx.HorizontalAdd(Avx.HorizontalAdd(a.AsSingle(), b.AsSingle()), Avx.HorizontalAdd(c.AsSingle(), d.AsSingle()));
            (all.GetLower() + all.GetUpper()).Store((float*)sums);
        }
        else
        {
            Vector256<double> first = Avx.HorizontalAdd(a.AsDouble(), b.AsDouble()), second = Avx.HorizontalAdd(c.AsDouble(), d.AsDouble());
            Vector256.Create(first.GetLower() + first.GetUpper(), second.GetLower() + second.GetUpper()).Store((double*)sums);
        }
    }
}
