using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Microsoft.ML.UniLasso.Numerics.Kernels;

/// <summary>Products of float32 columns with row vectors. Row ranges are padded.</summary>
internal static unsafe class MatrixKernels
{
    /// <summary>A multiple of this many vectors is fastest: 4 × 3 sums and their operands fill 16 registers.</summary>
    public const int VectorsPerTile = 3;

    // Float sums move into doubles this often, so long columns lose nothing.
    private const int BlockRows = 1024;

    private const int PrefetchRows = 256;

    // A dozen vectors of this length stay in L2 while the columns stream past them.
    private const int PanelRows = 8 * BlockRows;

    /// <summary>result[v × columns.Length + c] = columns[c] · vectors[v].</summary>
    public static void Correlate(
        ReadOnlySpan<RowVector> columns, ReadOnlySpan<RowVector> vectors, RowRange rows, Span<double> result) =>
        Correlate(new Selection(columns, [], columns.Length), vectors, rows, result);

    /// <summary>The same for chosen columns. No product depends, even in its last bit, on those beside it.</summary>
    public static void Correlate(
        Selection columns, ReadOnlySpan<RowVector> vectors, RowRange rows, Span<double> result)
    {
        columns.AssertHolds(rows);
        new Selection(vectors, [], vectors.Length).AssertHolds(rows);
        fixed (double* sums = result[..(columns.Length * vectors.Length)])
        {
            if (Simd.IsWide)
                Correlate<WideLanes<float>>(columns, vectors, rows, sums);
            else
                Correlate<PortableLanes<float>>(columns, vectors, rows, sums);
        }
    }

    /// <summary>x · y.</summary>
    public static double Dot(RowVector x, RowVector y)
    {
        double product = 0;
        Correlate([x], [y], new RowRange(0, x.Length), new Span<double>(ref product));
        return product;
    }

    /// <summary>result = Σ coefficients[c] × columns[c], on the given rows.</summary>
    public static void Combine(Selection columns, ReadOnlySpan<double> coefficients, RowRange rows, RowVector result)
    {
        columns.AssertHolds(rows);
        result.AssertHolds(rows);
        if (Simd.IsWide)
            Combine<WideLanes<float>>(columns, coefficients, rows, result.Pointer);
        else
            Combine<PortableLanes<float>>(columns, coefficients, rows, result.Pointer);
    }

    /// <summary>result += scale × weights × column.</summary>
    public static void AddWeighted(RowVector column, RowVector weights, float scale, RowVector result)
    {
        Debug.Assert(weights.Length >= column.Length && result.Length >= column.Length, "A vector is too short.");
        if (Simd.IsWide)
            AddWeighted<WideLanes<float>>(column, weights.Pointer, scale, result.Pointer);
        else
            AddWeighted<PortableLanes<float>>(column, weights.Pointer, scale, result.Pointer);
    }

    [MethodImpl(Jit.InnerLoop)]
    private static void Correlate<TLanes>(
        Selection columns, ReadOnlySpan<RowVector> vectors, RowRange rows, double* result)
        where TLanes : struct, ILanes<TLanes, float>
    {
        int count = columns.Length;

        // Four columns, then what to prefetch meanwhile. Short columns end before the processor would start to.
        float** group = stackalloc float*[8];
        bool isShort = rows.Length <= 2 * BlockRows;
        float* sums = stackalloc float[4 * VectorsPerTile];
        for (int panel = rows.Start; panel < rows.End; panel += PanelRows)
        {
            int panelEnd = Math.Min(panel + PanelRows, rows.End);
            for (int c = 0; c < count; c += 4)
            {
                int width = Math.Min(4, count - c);
                for (int k = 0; k < 4; k++)
                {
                    group[k] = columns[Math.Min(c + k, count - 1)];
                    group[4 + k] = isShort ? columns[Math.Min(c + 4 + k, count - 1)] : group[k] + PrefetchRows;
                }

                for (int start = panel; start < panelEnd; start += BlockRows)
                {
                    int end = Math.Min(start + BlockRows, panelEnd);
                    for (int v = 0; v < vectors.Length;)
                    {
                        int height = Math.Min(vectors.Length - v, VectorsPerTile);
                        float* x = vectors[v].Pointer, z = vectors[v + height - 1].Pointer;
                        if (height == 1)
                            FourByOne<TLanes>(group, x, start, end, sums);
                        else
                            FourByThree<TLanes>(group, x, vectors[v + 1].Pointer, z, start, end, sums);

                        for (int h = 0; h < height; h++, v++)
                            Accumulate(sums + 4 * h, width, start > rows.Start, result + (long)v * count + c);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(float* sums, int count, bool adds, double* totals)
    {
        if (count == 4 && Avx.IsSupported)
        {
            Vector256<double> wide = Avx.ConvertToVector256Double(Vector128.Load(sums));
            (wide + (adds ? Vector256.Load(totals) : default)).Store(totals);
            return;
        }

        for (int k = 0; k < count; k++)
            totals[k] = sums[k] + (adds ? totals[k] : 0);
    }

    [MethodImpl(Jit.InnerLoop)]
    private static void FourByOne<TLanes>(float** columns, float* x, nint start, nint end, float* sums)
        where TLanes : struct, ILanes<TLanes, float>
    {
        float* a = columns[0], b = columns[1], c = columns[2], d = columns[3];
        TLanes ax = default, bx = default, cx = default, dx = default;
        float* nextA = columns[4], nextB = columns[5], nextC = columns[6], nextD = columns[7];
        for (nint i = start; i < end; i += TLanes.Count)
        {
            if ((i & (Simd.Width - 1)) == 0)
            {
                Simd.Prefetch(nextA + i);
                Simd.Prefetch(nextB + i);
                Simd.Prefetch(nextC + i);
                Simd.Prefetch(nextD + i);
            }

            TLanes xi = TLanes.Load(x + i);
            ax = TLanes.MultiplyAdd(TLanes.Load(a + i), xi, ax);
            bx = TLanes.MultiplyAdd(TLanes.Load(b + i), xi, bx);
            cx = TLanes.MultiplyAdd(TLanes.Load(c + i), xi, cx);
            dx = TLanes.MultiplyAdd(TLanes.Load(d + i), xi, dx);
        }

        TLanes.Sum(ax, bx, cx, dx, sums);
    }

    [MethodImpl(Jit.InnerLoop)]
    private static void FourByThree<TLanes>(
        float** columns, float* x, float* y, float* z, nint start, nint end, float* sums)
        where TLanes : struct, ILanes<TLanes, float>
    {
        float* a = columns[0], b = columns[1], c = columns[2], d = columns[3];
        TLanes ax = default, bx = default, cx = default, dx = default;
        TLanes ay = default, by = default, cy = default, dy = default;
        TLanes az = default, bz = default, cz = default, dz = default;
        for (nint i = start; i < end; i += TLanes.Count)
        {
            TLanes xi = TLanes.Load(x + i), yi = TLanes.Load(y + i), zi = TLanes.Load(z + i);
            TLanes column = TLanes.Load(a + i);
            ax = TLanes.MultiplyAdd(column, xi, ax);
            ay = TLanes.MultiplyAdd(column, yi, ay);
            az = TLanes.MultiplyAdd(column, zi, az);
            column = TLanes.Load(b + i);
            bx = TLanes.MultiplyAdd(column, xi, bx);
            by = TLanes.MultiplyAdd(column, yi, by);
            bz = TLanes.MultiplyAdd(column, zi, bz);
            column = TLanes.Load(c + i);
            cx = TLanes.MultiplyAdd(column, xi, cx);
            cy = TLanes.MultiplyAdd(column, yi, cy);
            cz = TLanes.MultiplyAdd(column, zi, cz);
            column = TLanes.Load(d + i);
            dx = TLanes.MultiplyAdd(column, xi, dx);
            dy = TLanes.MultiplyAdd(column, yi, dy);
            dz = TLanes.MultiplyAdd(column, zi, dz);
        }

        TLanes.Sum(ax, bx, cx, dx, sums);
        TLanes.Sum(ay, by, cy, dy, sums + 4);
        TLanes.Sum(az, bz, cz, dz, sums + 8);
    }

    [MethodImpl(Jit.InnerLoop)]
    private static void Combine<TLanes>(
        Selection columns, ReadOnlySpan<double> coefficients, RowRange rows, float* result)
        where TLanes : struct, ILanes<TLanes, float>
    {
        int last = columns.Length - 1;
        for (int start = rows.Start; start < rows.End; start += PanelRows)
        {
            int end = Math.Min(start + PanelRows, rows.End);
            if (last < 0)
                new Span<float>(result + start, end - start).Clear();
            for (int k = 0; k <= last; k += 4)
            {
                float* a = columns[k], b = columns[Math.Min(k + 1, last)];
                float* c = columns[Math.Min(k + 2, last)], d = columns[Math.Min(k + 3, last)];
                TLanes timesA = TLanes.Repeat((float)coefficients[k]);
                TLanes timesB = TLanes.Repeat(k + 1 <= last ? (float)coefficients[k + 1] : 0);
                TLanes timesC = TLanes.Repeat(k + 2 <= last ? (float)coefficients[k + 2] : 0);
                TLanes timesD = TLanes.Repeat(k + 3 <= last ? (float)coefficients[k + 3] : 0);
                for (nint i = start; i < end; i += TLanes.Count)
                {
                    TLanes sum = k == 0 ? default : TLanes.Load(result + i);
                    sum = TLanes.MultiplyAdd(TLanes.Load(a + i), timesA, sum);
                    sum = TLanes.MultiplyAdd(TLanes.Load(b + i), timesB, sum);
                    sum = TLanes.MultiplyAdd(TLanes.Load(c + i), timesC, sum);
                    TLanes.MultiplyAdd(TLanes.Load(d + i), timesD, sum).Store(result + i);
                }
            }
        }
    }

    [MethodImpl(Jit.InnerLoop)]
    private static void AddWeighted<TLanes>(RowVector column, float* weights, float scale, float* result)
        where TLanes : struct, ILanes<TLanes, float>
    {
        TLanes times = TLanes.Repeat(scale);
        float* x = column.Pointer;
        for (nint i = 0; i < column.Length; i += TLanes.Count)
        {
            TLanes weighted = TLanes.Load(x + i) * TLanes.Load(weights + i);
            TLanes.MultiplyAdd(weighted, times, TLanes.Load(result + i)).Store(result + i);
        }
    }
}
