using System.Numerics;
using System.Runtime.CompilerServices;

namespace Microsoft.ML.UniLasso.Numerics.Kernels;

/// <summary>
/// The vector operations of the inner loops, on padded lengths. TensorPrimitives has most of them, but the runtime
/// leaves those unoptimised for the first seconds of a process, which is longer than most fits take.
/// </summary>
internal static class VectorKernels
{
    /// <summary>x · y over the length of x.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Simd.AssertPadded(x.Length);
        ReadOnlySpan<Vector<double>> a = x.Lanes(), b = y[..x.Length].Lanes();
        Vector<double> even = default, odd = default;
        for (int i = 0; i + 1 < a.Length; i += 2)
            (even, odd) = (even + a[i] * b[i], odd + a[i + 1] * b[i + 1]);
        return Vector.Sum(even + odd);
    }

    /// <summary>Σ w x².</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static double WeightedSquares(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        Simd.AssertPadded(values.Length);
        ReadOnlySpan<Vector<double>> x = values.Lanes(), w = weights[..values.Length].Lanes();
        Vector<double> even = default, odd = default;
        for (int i = 0; i + 1 < x.Length; i += 2)
            (even, odd) = (even + w[i] * x[i] * x[i], odd + w[i + 1] * x[i + 1] * x[i + 1]);
        return Vector.Sum(even + odd);
    }

    /// <summary>Σ w x and Σ w x², in one reading.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static (double Sum, double Squares) WeightedMoments(
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        Simd.AssertPadded(values.Length);
        ReadOnlySpan<Vector<double>> x = values.Lanes(), w = weights[..values.Length].Lanes();
        Vector<double> sum = default, squares = default;
        for (int i = 0; i + 1 < x.Length; i += 2)
        {
            Vector<double> even = w[i] * x[i], odd = w[i + 1] * x[i + 1];
            sum += even + odd;
            squares += Simd.MultiplyAdd(even, x[i], odd * x[i + 1]);
        }

        return (Vector.Sum(sum), Vector.Sum(squares));
    }

    /// <summary>result = offset + scale × values.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static void Affine(ReadOnlySpan<double> values, double scale, double offset, Span<double> result)
    {
        Simd.AssertPadded(values.Length);
        ReadOnlySpan<Vector<double>> x = values.Lanes();
        Span<Vector<double>> y = result[..values.Length].Lanes();
        Vector<double> factor = new(scale), shift = new(offset);
        for (int i = 0; i < x.Length; i++)
            y[i] = x[i] * factor + shift;
    }

    /// <summary>result = x + scale × y.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static void Add(ReadOnlySpan<double> x, double scale, ReadOnlySpan<double> y, Span<double> result)
    {
        Simd.AssertPadded(x.Length);
        ReadOnlySpan<Vector<double>> a = x.Lanes(), b = y[..x.Length].Lanes();
        Span<Vector<double>> sums = result[..x.Length].Lanes();
        for (int i = 0; i < a.Length; i++)
            sums[i] = a[i] + b[i] * scale;
    }

    [MethodImpl(Jit.InnerLoop)]
    public static double Sum(ReadOnlySpan<double> values)
    {
        Simd.AssertPadded(values.Length);
        Vector<double> sum = default;
        foreach (Vector<double> lanes in values.Lanes())
            sum += lanes;
        return Vector.Sum(sum);
    }

    /// <summary>For values that are not negative.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static double Largest(ReadOnlySpan<double> values)
    {
        Simd.AssertPadded(values.Length);
        Vector<double> largest = default;
        foreach (Vector<double> lanes in values.Lanes())
            largest = Simd.Max(largest, lanes);
        return Simd.Largest(largest);
    }

    [MethodImpl(Jit.InnerLoop)]
    public static void Multiply<T>(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> result)
        where T : struct
    {
        Simd.AssertPadded(x.Length);
        ReadOnlySpan<Vector<T>> a = x.Lanes(), b = y[..x.Length].Lanes();
        Span<Vector<T>> products = result[..x.Length].Lanes();
        for (int i = 0; i < a.Length; i++)
            products[i] = a[i] * b[i];
    }

    [MethodImpl(Jit.InnerLoop)]
    public static void Clamp(ReadOnlySpan<double> values, double least, double most, Span<double> result)
    {
        Simd.AssertPadded(values.Length);
        ReadOnlySpan<Vector<double>> x = values.Lanes();
        Span<Vector<double>> y = result[..values.Length].Lanes();
        Vector<double> floor = new(least), ceiling = new(most);
        for (int i = 0; i < x.Length; i++)
            y[i] = Simd.Max(Simd.Min(x[i], ceiling), floor);
    }

    [MethodImpl(Jit.InnerLoop)]
    public static void Widen(ReadOnlySpan<float> values, Span<double> result)
    {
        Simd.AssertPadded(values.Length);
        ReadOnlySpan<Vector<float>> x = values.Lanes();
        Span<Vector<double>> y = result[..values.Length].Lanes();
        for (int i = 0; i < x.Length; i++)
            (y[2 * i], y[2 * i + 1]) = (Vector.WidenLower(x[i]), Vector.WidenUpper(x[i]));
    }

    /// <summary>result = (values − centre) × scale, or 0 in rows without weight, where it might overflow.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static void Narrow(
        ReadOnlySpan<double> values, double centre, double scale, ReadOnlySpan<double> weights, Span<float> result)
    {
        Simd.AssertPadded(result.Length);
        ReadOnlySpan<Vector<double>> source = values.Lanes(), w = weights.Lanes();
        Span<Vector<float>> target = result.Lanes();
        Vector<double> shift = new(centre), factor = new(scale);
        for (int i = 0; i < target.Length; i++)
        {
            Vector<double> low = (source[2 * i] - shift) * factor, high = (source[2 * i + 1] - shift) * factor;
            target[i] = Vector.Narrow(Masked(low, w[2 * i]), Masked(high, w[2 * i + 1]));
        }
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Masked(Vector<double> values, Vector<double> weights) =>
        values & Vector.AsVectorDouble(Vector.GreaterThan(weights, Vector<double>.Zero));
}
