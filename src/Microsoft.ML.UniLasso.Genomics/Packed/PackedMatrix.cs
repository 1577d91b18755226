using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>A column that is never stored: a variant's genotypes, and the tables that turn them into floats.</summary>
internal readonly unsafe struct PackedColumn(byte* genotypes, in ColumnTables tables)
{
    public readonly byte* Genotypes = genotypes;
    public readonly ColumnTables Tables = tables;
}

/// <summary>
/// Products of packed columns with row vectors. A few columns at a time go through a panel of rows block by block, so
/// that the vectors stay in the cache and the genotypes are read once, in long stretches.
/// </summary>
internal static unsafe class PackedMatrix
{
    // So many vectors of this length stay in L2.
    private const int PanelVectors = 9, PanelRows = 8 * BlockRows;

    private const int BlockRows = PackedKernels.BlockRows;

    // The columns that share a block of the vectors while it is in L1. Decoded columns need room there too.
    private const int GroupColumns = 4, LongGroup = 16;

    public static int PanelCount(RowVector vector) => (vector.Length + PanelRows - 1) / PanelRows;

    /// <summary>result[v × stride + c] = columns[c] · vectors[v].</summary>
    [MethodImpl(Jit.InnerLoop)]
    [SkipLocalsInit]
    public static void Correlate(
        PackedKernels kernels,
        ReadOnlySpan<PackedColumn> columns,
        ReadOnlySpan<RowVector> vectors,
        Span<double> result,
        int stride)
    {
        for (int v = 0; v < vectors.Length; v++)
            result.Slice(v * stride, columns.Length).Clear();
        if (vectors.Length <= 3)
        {
            CorrelateFew(kernels, columns, vectors, result, stride);
            return;
        }

        // Each block of a group is decoded once, and then multiplied by every vector as dense columns are.
        byte* room = stackalloc byte[GroupColumns * BlockRows * sizeof(float) + Simd.CacheLine];
        float* tile = (float*)(((nint)room + Simd.CacheLine - 1) & -Simd.CacheLine);
        Span<double> products = stackalloc double[GroupColumns * vectors.Length];
        var decoded = new RowVector[GroupColumns];
        int length = vectors[0].Length;
        int panelRows = Math.Clamp(PanelRows * PanelVectors / vectors.Length & -BlockRows, BlockRows, PanelRows);
        for (int panel = 0; panel < length; panel += panelRows)
        {
            for (int first = 0; first < columns.Length; first += GroupColumns)
            {
                int count = Math.Min(GroupColumns, columns.Length - first);
                for (int start = panel; start < Math.Min(panel + panelRows, length); start += BlockRows)
                {
                    var rows = new RowRange(start, Math.Min(start + BlockRows, length));
                    for (int k = 0; k < count; k++)
                    {
                        Prefetch(columns, first + k + GroupColumns, 1, start);
                        kernels.Decode(columns[first + k], rows, tile + k * BlockRows);

                        // The vector that would hold the tile in these rows. No other row of it is read.
                        decoded[k] = new RowVector(tile + k * BlockRows - start, length);
                    }

                    MatrixKernels.Correlate(decoded.AsSpan(0, count), vectors, rows, products);
                    for (int v = 0; v < vectors.Length; v++)
                    {
                        for (int k = 0; k < count; k++)
                            result[v * stride + first + k] += products[v * count + k];
                    }
                }
            }
        }
    }

    /// <summary>sums += Σ factors[c] × columns[c], on one panel of rows.</summary>
    [MethodImpl(Jit.InnerLoop)]
    [SkipLocalsInit]
    public static void Add(
        PackedKernels kernels,
        ReadOnlySpan<PackedColumn> columns,
        ReadOnlySpan<float> factors,
        int panel,
        RowVector sums)
    {
        PackedColumn* group = stackalloc PackedColumn[LongGroup];
        float* groupFactors = stackalloc float[LongGroup];
        int end = Math.Min((panel + 1) * PanelRows, sums.Length);
        for (int first = 0; first < columns.Length; first += LongGroup)
        {
            int count = FillGroup(columns[first..], group);
            for (int c = 0; c < LongGroup; c++)
                groupFactors[c] = c < count ? factors[first + c] : 0;
            for (int start = panel * PanelRows; start < end; start += BlockRows)
            {
                var rows = new RowRange(start, Math.Min(start + BlockRows, end));
                for (int c = 0; c < count; c += 4)
                {
                    Prefetch(columns, first + LongGroup + c, 4, start);
                    kernels.AddFour(group + c, groupFactors + c, rows, sums.Pointer);
                }
            }
        }
    }

    /// <summary>With up to three vectors, the columns go from their codes into the sums without being stored.</summary>
    [MethodImpl(Jit.InnerLoop)]
    [SkipLocalsInit]
    private static void CorrelateFew(
        PackedKernels kernels,
        ReadOnlySpan<PackedColumn> columns,
        ReadOnlySpan<RowVector> vectors,
        Span<double> result,
        int stride)
    {
        PackedColumn* group = stackalloc PackedColumn[LongGroup];
        float* products = stackalloc float[8];
        float* x = vectors[0].Pointer, y = vectors[vectors.Length / 2].Pointer, z = vectors[^1].Pointer;
        (int length, int width) = (vectors[0].Length, vectors.Length == 1 ? 4 : 2);
        for (int panel = 0; panel < length; panel += PanelRows)
        {
            for (int first = 0; first < columns.Length; first += LongGroup)
            {
                int count = FillGroup(columns[first..], group);
                for (int start = panel; start < Math.Min(panel + PanelRows, length); start += BlockRows)
                {
                    var rows = new RowRange(start, Math.Min(start + BlockRows, length));
                    for (int c = 0; c < count; c += width)
                    {
                        Prefetch(columns, first + LongGroup + c, width, start);
                        if (vectors.Length == 1)
                            kernels.FourByOne(group + c, rows, x, products);
                        else
                            kernels.TwoByThree(group + c, rows, x, y, z, products);

                        for (int v = 0; v < vectors.Length; v++)
                        {
                            for (int k = 0; k < Math.Min(width, count - c); k++)
                                result[v * stride + first + c + k] += products[v * width + k];
                        }
                    }
                }
            }
        }
    }

    /// <summary>Copies a group's columns, and repeats the last where there are too few. Returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FillGroup(ReadOnlySpan<PackedColumn> columns, PackedColumn* group)
    {
        for (int c = 0; c < LongGroup; c++)
            group[c] = columns[Math.Min(c, columns.Length - 1)];
        return Math.Min(LongGroup, columns.Length);
    }

    /// <summary>Asks for a block of some columns in the next group, which the hardware cannot foresee.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(ReadOnlySpan<PackedColumn> columns, int first, int count, int start)
    {
        for (int c = first; Sse.IsSupported && c < Math.Min(first + count, columns.Length); c++)
        {
            byte* block = columns[c].Genotypes + start / 4;
            for (int offset = 0; offset < BlockRows / 4; offset += Simd.CacheLine)
                Sse.Prefetch1(block + offset);
        }
    }
}
