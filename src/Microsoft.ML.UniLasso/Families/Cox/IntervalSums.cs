using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>
/// Sums over the intervals of rows from each row up to its end, at a fixed cost per row and without a subtraction: a
/// difference of running sums would lose the small risks that remain when a large one has left. An interval is the
/// tail of one block of rows, the head of another, and the blocks between, which are two cells of a disjoint sparse
/// table.
/// </summary>
internal sealed class IntervalSums
{
    // With blocks this long, the table has fewer cells than there are rows.
    private const int BlockShift = 5, BlockSize = 1 << BlockShift;

    private readonly int[] _ends;
    private readonly int _blocks;
    private readonly double[] _tails, _heads;

    // Level k cuts the blocks into groups of 2ᵏ. A cell of an even group covers its block and the group's later ones; a
    // cell of an odd group, its block and the earlier ones.
    private readonly double[][] _table;

    public IntervalSums(int[] ends)
    {
        (_ends, _blocks) = (ends, (ends.Length + BlockSize - 1) / BlockSize);
        (_tails, _heads) = (new double[_blocks * BlockSize], new double[_blocks * BlockSize]);
        _table = [.. Enumerable.Range(0, BitOperations.Log2((uint)_blocks) + 1).Select(_ => new double[_blocks])];
    }

    /// <summary>For each row, the sum of the values in its interval. The two arrays may be the same.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Gather(double[] values, double[] sums)
    {
        int rows = _ends.Length;
        for (int start = 0; start < rows; start += BlockSize)
        {
            ReadOnlySpan<double> block = values.AsSpan(start, Math.Min(BlockSize, rows - start));
            ScanKernels.Forward(block, _heads.AsSpan(start), 0);
            _table[0][start >> BlockShift] = ScanKernels.Backward(block, _tails.AsSpan(start), 0);
        }

        for (int level = 1; level < _table.Length; level++)
            Accumulate(_table[0], _table[level], 1 << level, evenGroupsForward: false);

        for (int row = 0; row < rows; row++)
        {
            int last = _ends[row] - 1, firstBetween = (row >> BlockShift) + 1, lastBetween = (last >> BlockShift) - 1;
            double sum = 0;
            if (row >> BlockShift == last >> BlockShift)
            {
                for (int other = row; other <= last; other++)
                    sum += values[other];
            }
            else
            {
                double[] level = Level(firstBetween, lastBetween);
                sum = _tails[row] + _heads[last];
                sum += firstBetween <= lastBetween ? level[firstBetween] : 0;
                sum += firstBetween < lastBetween ? level[lastBetween] : 0;
            }

            sums[row] = sum;
        }

        sums.AsSpan(rows).Clear();
    }

    /// <summary>
    /// The transpose: for each row, a constant plus the values of the rows whose intervals hold it. The two arrays may
    /// be the same.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Scatter(double[] values, double[] sums, double constant)
    {
        int rows = _ends.Length;
        Array.Clear(_tails);
        Array.Clear(_heads);
        foreach (double[] level in _table)
            Array.Clear(level);
        sums.AsSpan(rows).Fill(constant);

        // Backwards, so that a row's value is read before any sum takes its place.
        for (int row = rows - 1; row >= 0; row--)
        {
            int last = _ends[row] - 1, firstBetween = (row >> BlockShift) + 1, lastBetween = (last >> BlockShift) - 1;
            double value = values[row];
            sums[row] = constant;
            if (row >> BlockShift == last >> BlockShift)
            {
                for (int other = row; other <= last; other++)
                    sums[other] += value;
                continue;
            }

            double[] level = Level(firstBetween, lastBetween);
            _tails[row] = value;
            _heads[last] += value;
            if (firstBetween <= lastBetween)
                level[firstBetween] += value;
            if (firstBetween < lastBetween)
                level[lastBetween] += value;
        }

        for (int level = 1; level < _table.Length; level++)
        {
            Accumulate(_table[level], _table[level], 1 << level, evenGroupsForward: true);
            VectorKernels.ShortAdd(_table[level], 1, _table[0]);
        }

        for (int start = 0; start < rows; start += BlockSize)
        {
            Span<double> tails = _tails.AsSpan(start, BlockSize), heads = _heads.AsSpan(start, BlockSize);
            ScanKernels.Forward(tails, tails, _table[0][start >> BlockShift]);
            ScanKernels.Backward(heads, heads, 0);
        }

        for (int row = 0; row < rows; row++)
            sums[row] += _tails[row] + _heads[row];
    }

    /// <summary>Running sums within each group, in alternate directions.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private static void Accumulate(double[] values, double[] sums, int groupSize, bool evenGroupsForward)
    {
        for (int start = 0; start < values.Length; start += groupSize)
        {
            ReadOnlySpan<double> group = values.AsSpan(start, Math.Min(groupSize, values.Length - start));
            if ((start & groupSize) == 0 == evenGroupsForward)
                ScanKernels.Forward(group, sums.AsSpan(start), 0);
            else
                ScanKernels.Backward(group, sums.AsSpan(start), 0);
        }
    }

    /// <summary>The level at which two blocks lie in neighbouring groups, the first of them even.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double[] Level(int first, int last) => _table[first < last ? BitOperations.Log2((uint)(first ^ last)) : 0];
}
