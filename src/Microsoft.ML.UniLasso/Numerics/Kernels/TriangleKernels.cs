using System.Runtime.CompilerServices;

namespace Microsoft.ML.UniLasso.Numerics.Kernels;

/// <summary>
/// Operations on a unit lower triangle L, stored by columns without its diagonal. Everything on and above the diagonal,
/// and from row <c>size</c> on, is zero in L and in the vectors, so that loops run over full registers.
/// </summary>
internal static unsafe class TriangleKernels
{
    /// <summary>x ← L⁻¹ x.</summary>
    public static void Forward(double* lower, int stride, int size, double* x)
    {
        if (Simd.IsWide)
            Forward<WideLanes<double>>(lower, stride, size, x);
        else
            Forward<PortableLanes<double>>(lower, stride, size, x);
    }

    /// <summary>x ← L⁻ᵀ x.</summary>
    public static void Backward(double* lower, int stride, int size, double* x)
    {
        if (Simd.IsWide)
            Backward<WideLanes<double>>(lower, stride, size, x);
        else
            Backward<PortableLanes<double>>(lower, stride, size, x);
    }

    [MethodImpl(Jit.InnerLoop)]
    private static void Forward<TLanes>(double* lower, nint stride, int size, double* x)
        where TLanes : struct, ILanes<TLanes, double>
    {
        // Four columns at a time: their corner is solved in scalars, and x is then read and written once for all four.
        for (nint j = 0; j < size; j += 4)
        {
            double* a = lower + j * stride, b = a + stride, c = b + stride, d = c + stride;
            double xa = x[j], xb = x[j + 1] - a[j + 1] * xa;
            double xc = x[j + 2] - a[j + 2] * xa - b[j + 2] * xb;
            double xd = x[j + 3] - a[j + 3] * xa - b[j + 3] * xb - c[j + 3] * xc;
            TLanes timesA = TLanes.Repeat(-xa), timesB = TLanes.Repeat(-xb);
            TLanes timesC = TLanes.Repeat(-xc), timesD = TLanes.Repeat(-xd);
            for (nint i = j & -TLanes.Count; i < size; i += TLanes.Count)
            {
                TLanes sum = TLanes.MultiplyAdd(TLanes.Load(a + i), timesA, TLanes.Load(x + i));
                sum = TLanes.MultiplyAdd(TLanes.Load(b + i), timesB, sum);
                sum = TLanes.MultiplyAdd(TLanes.Load(c + i), timesC, sum);
                TLanes.MultiplyAdd(TLanes.Load(d + i), timesD, sum).Store(x + i);
            }
        }
    }

    [MethodImpl(Jit.InnerLoop)]
    private static void Backward<TLanes>(double* lower, nint stride, int size, double* x)
        where TLanes : struct, ILanes<TLanes, double>
    {
        double* sums = stackalloc double[4];
        nint top = (size + TLanes.Count - 1 & -TLanes.Count) - TLanes.Count;
        for (nint j = (size - 1) & -4; j >= 0; j -= 4)
        {
            double* a = lower + j * stride, b = a + stride, c = b + stride, d = c + stride;
            double xa = x[j], xb = x[j + 1], xc = x[j + 2], xd = x[j + 3];
            (x[j], x[j + 1], x[j + 2], x[j + 3]) = (0, 0, 0, 0);
            TLanes sumA = default, sumB = default, sumC = default, sumD = default;

            // Bottom up, so that the entries written last are needed last.
            for (nint i = top; i >= ((j + 4) & -TLanes.Count); i -= TLanes.Count)
            {
                TLanes solved = TLanes.Load(x + i);
                sumA = TLanes.MultiplyAdd(TLanes.Load(a + i), solved, sumA);
                sumB = TLanes.MultiplyAdd(TLanes.Load(b + i), solved, sumB);
                sumC = TLanes.MultiplyAdd(TLanes.Load(c + i), solved, sumC);
                sumD = TLanes.MultiplyAdd(TLanes.Load(d + i), solved, sumD);
            }

            TLanes.Sum(sumA, sumB, sumC, sumD, sums);
            xd -= sums[3];
            xc -= sums[2] + c[j + 3] * xd;
            xb -= sums[1] + b[j + 3] * xd + b[j + 2] * xc;
            xa -= sums[0] + a[j + 3] * xd + a[j + 2] * xc + a[j + 1] * xb;
            (x[j], x[j + 1], x[j + 2], x[j + 3]) = (xa, xb, xc, xd);
        }
    }
}
