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
    /// <summary>Two registers.</summary>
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
            for (nint j = top; j < top + Height; j++, column += 2)
            {
                Vector<float> solved = new(-x[j]);
                part[0] = Simd.MultiplyAdd(column[0], solved, part[0]);
                part[1] = Simd.MultiplyAdd(column[1], solved, part[1]);
            }
        }
    }

    /// <summary>X ← L⁻¹ X, for one right-hand side in each lane.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static void Forward(float* lower, nint size, Vector<float>* x)
    {
        for (nint top = 0; top < size; top += Height)
        {
            float* panel = lower + Offset(top);
            for (nint row = 0; row < Height; row += 8)
            {
                SubtractFromEight(panel + row, x, top + row, x + top + row);
                for (nint i = row + 1; i < row + 8; i++)
                {
                    Vector<float> sum = default;
                    for (nint j = top + row; j < top + i; j++)
                        sum = Simd.MultiplyAdd(new Vector<float>(panel[j * Height + i]), x[j], sum);
                    x[top + i] -= sum;
                }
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

    /// <summary>From each of eight targets, subtracts its row of a panel times the first entries of X.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private static void SubtractFromEight(float* rows, Vector<float>* x, nint count, Vector<float>* targets)
    {
        Vector<float> a = default, b = default, c = default, d = default;
        Vector<float> e = default, f = default, g = default, h = default;
        for (nint j = 0; j < count; j++, rows += Height)
        {
            Vector<float> solved = x[j];
            a = Simd.MultiplyAdd(new Vector<float>(rows[0]), solved, a);
            b = Simd.MultiplyAdd(new Vector<float>(rows[1]), solved, b);
            c = Simd.MultiplyAdd(new Vector<float>(rows[2]), solved, c);
            d = Simd.MultiplyAdd(new Vector<float>(rows[3]), solved, d);
            e = Simd.MultiplyAdd(new Vector<float>(rows[4]), solved, e);
            f = Simd.MultiplyAdd(new Vector<float>(rows[5]), solved, f);
            g = Simd.MultiplyAdd(new Vector<float>(rows[6]), solved, g);
            h = Simd.MultiplyAdd(new Vector<float>(rows[7]), solved, h);
        }

        targets[0] -= a;
        targets[1] -= b;
        targets[2] -= c;
        targets[3] -= d;
        targets[4] -= e;
        targets[5] -= f;
        targets[6] -= g;
        targets[7] -= h;
    }
}
