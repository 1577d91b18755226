using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Microsoft.ML.UniLasso.Numerics.Kernels;

/// <summary>
/// Operations on a float32 unit lower triangle L that is cut into panels of <see cref="Height"/> rows. A panel is
/// stored column by column, up to the end of its diagonal block, and the panels follow each other, so every operation
/// reads memory in order. Entries on and above the diagonal are 0, and so are unused rows. Sizes end a panel.
/// </summary>
internal static unsafe class PanelKernels
{
    /// <summary>Two of <see cref="Vector{T}"/>.</summary>
    public static int Height
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => 2 * Vector<float>.Count;
    }

    /// <summary>The floats before the panel that starts at row <paramref name="top"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Offset(long top) => top * (top + Height) >> 1;

    /// <summary>x ← L⁻¹ x, where x is 0 before <paramref name="first"/>, which starts a panel.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static void Forward(float* lower, nint first, nint size, float* x)
    {
        for (nint top = first; top < size; top += Height)
        {
            var column = (Vector<float>*)(lower + Offset(top) + first * Height);
            Vector<float> a = default, b = default, c = default, d = default;
            for (nint j = first; j < top; j += 2, column += 4)
            {
                Vector<float> even = new(x[j]), odd = new(x[j + 1]);
                a = Simd.MultiplyAdd(column[0], even, a);
                b = Simd.MultiplyAdd(column[1], even, b);
                c = Simd.MultiplyAdd(column[2], odd, c);
                d = Simd.MultiplyAdd(column[3], odd, d);
            }

            var part = (Vector<float>*)(x + top);
            part[0] -= a + c;
            part[1] -= b + d;
            for (nint j = top; j < top + Height - 1; j++, column += 2)
                Eliminate(column, x[j], part);
        }
    }

    /// <summary>
    /// x ← L⁻¹ x for several vectors, <paramref name="stride"/> apart, in one reading of L. There must be room for
    /// a multiple of four.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public static void ForwardMany(float* lower, nint size, float* vectors, nint stride, int count)
    {
        float* end = vectors + count * stride;
        for (nint top = 0; top < size; top += Height)
        {
            float* panel = lower + Offset(top);
            for (float* x = vectors; x < end; x += 4 * stride)
            {
                if (Simd.IsWide && Height >= WideLanes<float>.Count)
                    SubtractFromFour<WideLanes<float>>(panel, top, x, stride);
                else
                    SubtractFromFour<PortableLanes<float>>(panel, top, x, stride);
            }

            var column = (Vector<float>*)(panel + top * Height);
            for (nint j = top; j < top + Height - 1; j++, column += 2)
            {
                for (float* x = vectors; x < end; x += stride)
                    Eliminate(column, x[j], (Vector<float>*)(x + top));
            }
        }
    }

    /// <summary>x ← L⁻ᵀ x.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static void Backward(float* lower, nint size, float* x)
    {
        for (nint top = size - Height; top >= 0; top -= Height)
        {
            float* panel = lower + Offset(top), corner = panel + top * Height, part = x + top;
            for (nint j = Height - 2; j >= 0; j--)
            {
                float sum = part[j];
                for (nint i = Height - 1; i > j; i--)
                    sum -= corner[j * Height + i] * part[i];
                part[j] = sum;
            }

            Vector<float> upper = Vector.Load(part), under = Vector.Load(part + Vector<float>.Count);
            var column = (Vector<float>*)panel;
            for (nint j = 0; j < top; j += 4, column += 8)
            {
                Vector128<float> sums = Simd.Sums(
                    Simd.MultiplyAdd(column[0], upper, column[1] * under),
                    Simd.MultiplyAdd(column[2], upper, column[3] * under),
                    Simd.MultiplyAdd(column[4], upper, column[5] * under),
                    Simd.MultiplyAdd(column[6], upper, column[7] * under));
                (Vector128.Load(x + j) - sums).Store(x + j);
            }
        }
    }

    /// <summary>
    /// Part of a rank-one update. For each of a panel's columns from <paramref name="first"/> up to
    /// <paramref name="end"/>: x −= steps[j] × column, then column += gains[j] × x.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public static void Rotate(float* panel, nint first, nint end, float* steps, float* gains, float* x)
    {
        Vector<float> upper = Vector.Load(x), under = Vector.Load(x + Vector<float>.Count);
        var column = (Vector<float>*)(panel + first * Height);
        for (nint j = first; j < end; j++, column += 2)
        {
            Vector<float> step = new(-steps[j]), gain = new(gains[j]), a = column[0], b = column[1];
            upper = Simd.MultiplyAdd(a, step, upper);
            under = Simd.MultiplyAdd(b, step, under);
            column[0] = Simd.MultiplyAdd(upper, gain, a);
            column[1] = Simd.MultiplyAdd(under, gain, b);
        }

        upper.Store(x);
        under.Store(x + Vector<float>.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Eliminate(Vector<float>* column, float solved, Vector<float>* part)
    {
        Vector<float> factor = new(-solved);
        part[0] = Simd.MultiplyAdd(column[0], factor, part[0]);
        part[1] = Simd.MultiplyAdd(column[1], factor, part[1]);
    }

    /// <summary>From a panel's rows of four vectors, subtracts the panel times their earlier rows.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private static void SubtractFromFour<TLanes>(float* panel, nint top, float* a, nint stride)
        where TLanes : struct, ILanes<TLanes, float>
    {
        // Two registers of the panel at a time: the halves of a column, or where one holds it, two columns.
        nint second = TLanes.Count == Height ? 1 : 0;
        float* b = a + stride, c = b + stride, d = c + stride;
        TLanes firstA = default, firstB = default, firstC = default, firstD = default;
        TLanes secondA = default, secondB = default, secondC = default, secondD = default;
        for (nint j = 0; j < top; j += 1 + second, panel += 2 * TLanes.Count)
        {
            TLanes one = TLanes.Load(panel), other = TLanes.Load(panel + TLanes.Count);
            firstA = TLanes.MultiplyAdd(one, TLanes.Repeat(a[j]), firstA);
            secondA = TLanes.MultiplyAdd(other, TLanes.Repeat(a[j + second]), secondA);
            firstB = TLanes.MultiplyAdd(one, TLanes.Repeat(b[j]), firstB);
            secondB = TLanes.MultiplyAdd(other, TLanes.Repeat(b[j + second]), secondB);
            firstC = TLanes.MultiplyAdd(one, TLanes.Repeat(c[j]), firstC);
            secondC = TLanes.MultiplyAdd(other, TLanes.Repeat(c[j + second]), secondC);
            firstD = TLanes.MultiplyAdd(one, TLanes.Repeat(d[j]), firstD);
            secondD = TLanes.MultiplyAdd(other, TLanes.Repeat(d[j + second]), secondD);
        }

        Subtract(firstA, secondA, a + top);
        Subtract(firstB, secondB, b + top);
        Subtract(firstC, secondC, c + top);
        Subtract(firstD, secondD, d + top);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract<TLanes>(TLanes first, TLanes second, float* x)
        where TLanes : struct, ILanes<TLanes, float>
    {
        (TLanes.Load(x) - first).Store(x);
        x += TLanes.Count == Height ? 0 : TLanes.Count;
        (TLanes.Load(x) - second).Store(x);
    }
}
