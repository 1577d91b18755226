using System.Runtime.CompilerServices;

namespace Microsoft.ML.UniLasso.Numerics.Kernels;

/// <summary>exp and log of padded values, to within a few units in the last place, without special cases.</summary>
internal static unsafe class ExpLogKernels
{
    // ln 2 in two parts. The first has few enough bits that its multiples are exact, in floats too.
    private const double Ln2High = 0.693359375, Ln2Low = -2.1219444005469058277e-4;

    /// <summary>For values within ±700.</summary>
    public static void Exp(Span<double> values)
    {
        Simd.AssertPadded(values.Length);
        fixed (double* x = values)
        {
            if (Simd.IsWide)
                Exp<WideLanes<double>, double>(x, values.Length);
            else
                Exp<PortableLanes<double>, double>(x, values.Length);
        }
    }

    /// <summary>For values within ±85.</summary>
    public static void Exp(Span<float> values)
    {
        Simd.AssertPadded(values.Length);
        fixed (float* x = values)
        {
            if (Simd.IsWide)
                Exp<WideLanes<float>, float>(x, values.Length);
            else
                Exp<PortableLanes<float>, float>(x, values.Length);
        }
    }

    /// <summary>For positive values that are not subnormal.</summary>
    public static void Log(ReadOnlySpan<double> values, Span<double> logs)
    {
        Simd.AssertPadded(values.Length);
        fixed (double* x = values, result = logs[..values.Length])
        {
            if (Simd.IsWide)
                Log<WideLanes<double>>(x, result, values.Length);
            else
                Log<PortableLanes<double>>(x, result, values.Length);
        }
    }

    /// <summary>2ⁿ × the Taylor series at x − n ln 2.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private static void Exp<TLanes, T>(T* values, int length)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged
    {
        // Adding this rounds to an integer, which is then the low bits of the sum.
        TLanes rounder = Constant<TLanes, T>(typeof(T) == typeof(float) ? 3 << 22 : 3L << 51);
        TLanes perLn2 = Constant<TLanes, T>(1.4426950408889634);
        TLanes high = Constant<TLanes, T>(-Ln2High), low = Constant<TLanes, T>(-Ln2Low);
        for (nint i = 0; i < length; i += TLanes.Count)
        {
            TLanes x = TLanes.Load(values + i), rounded = TLanes.MultiplyAdd(x, perLn2, rounder), n = rounded - rounder;
            TLanes r = TLanes.MultiplyAdd(n, low, TLanes.MultiplyAdd(n, high, x));
            TLanes sum = Constant<TLanes, T>(typeof(T) == typeof(float) ? 1.0 / 40320 : 1.0 / 479001600);
            if (typeof(T) == typeof(double))
            {
                sum = Horner<TLanes, T>(sum, r, 1.0 / 39916800, 1.0 / 3628800);
                sum = Horner<TLanes, T>(sum, r, 1.0 / 362880, 1.0 / 40320);
            }

            sum = Horner<TLanes, T>(sum, r, 1.0 / 5040, 1.0 / 720);
            sum = Horner<TLanes, T>(sum, r, 1.0 / 120, 1.0 / 24);
            sum = Horner<TLanes, T>(sum, r, 1.0 / 6, 1.0 / 2);
            sum = Horner<TLanes, T>(sum, r, 1, 1);
            sum.AddBits(rounded.ToExponent()).Store(values + i);
        }
    }

    /// <summary>With x = 2ⁿ m and m between √½ and √2: n ln 2 + the series of 2 atanh((m − 1) / (m + 1)).</summary>
    [MethodImpl(Jit.InnerLoop)]
    private static void Log<TLanes>(double* values, double* logs, int length)
        where TLanes : struct, ILanes<TLanes, double>
    {
        const long RootHalfBits = 0x3FE6A09E667F3BCD, OneBits = 0x3FF0000000000000, MantissaBits = (1L << 52) - 1;
        TLanes rootHalf = TLanes.Repeat(BitConverter.Int64BitsToDouble(RootHalfBits));
        TLanes mantissa = TLanes.Repeat(BitConverter.Int64BitsToDouble(MantissaBits));
        TLanes carry = TLanes.Repeat(BitConverter.Int64BitsToDouble(OneBits - RootHalfBits)), one = TLanes.Repeat(1);
        TLanes integer = TLanes.Repeat(1L << 52), bias = TLanes.Repeat((1L << 52) + 1023);
        TLanes ln2 = TLanes.Repeat(Ln2High + Ln2Low);
        for (nint i = 0; i < length; i += TLanes.Count)
        {
            TLanes moved = TLanes.Load(values + i).AddBits(carry);
            TLanes n = moved.FromExponent().AddBits(integer) - bias, m = (moved & mantissa).AddBits(rootHalf);
            TLanes s = (m - one) / (m + one), z = s * s;
            TLanes sum = Horner<TLanes, double>(TLanes.Repeat(2.0 / 17), z, 2.0 / 15, 2.0 / 13);
            sum = Horner<TLanes, double>(sum, z, 2.0 / 11, 2.0 / 9);
            sum = Horner<TLanes, double>(sum, z, 2.0 / 7, 2.0 / 5);
            sum = Horner<TLanes, double>(sum, z, 2.0 / 3, 2);
            TLanes.MultiplyAdd(n, ln2, sum * s).Store(logs + i);
        }
    }

    /// <summary>Two more terms of a polynomial: sum × x² + (a × x + b). Only one operation waits for the sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Horner<TLanes, T>(TLanes sum, TLanes x, double a, double b)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged =>
        TLanes.MultiplyAdd(sum, x * x, TLanes.MultiplyAdd(Constant<TLanes, T>(a), x, Constant<TLanes, T>(b)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Constant<TLanes, T>(double value)
        where TLanes : struct, ILanes<TLanes, T>
        where T : unmanaged =>
        TLanes.Repeat(typeof(T) == typeof(float) ? (T)(object)(float)value : (T)(object)value);
}
