using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>
/// Which sample of the file each row of a fit is. A fit stores its rows by fold or by time and lacks some samples. The
/// genotypes stay where they are, and vectors move between the two orders instead.
/// </summary>
/// <param name="sampleOfRow">No sample is there twice.</param>
/// <param name="sampleCount">The samples of the file.</param>
internal sealed class SampleOrder(int[] sampleOfRow, int sampleCount)
{
    public int[] SampleOfRow => sampleOfRow;

    public int SampleCount => sampleCount;

    public int PaddedRows { get; } = Simd.Pad(sampleOfRow.Length);

    public int PaddedSamples { get; } = Simd.Pad(sampleCount);

    /// <summary>Leaves the samples that have no row as they are, which should be 0.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public RowVector ToSamples(RowVector byRow, RowVector bySample)
    {
        Span<float> source = byRow.Span[..sampleOfRow.Length], target = bySample.Span;
        int[] samples = sampleOfRow;
        for (int row = 0; row < samples.Length; row++)
            target[samples[row]] = source[row];
        return bySample;
    }

    /// <summary>The same, from double precision and times a factor.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public RowVector ToSamples(ReadOnlySpan<double> byRow, double factor, RowVector bySample)
    {
        Span<float> target = bySample.Span;
        for (int row = 0; row < sampleOfRow.Length; row++)
            target[sampleOfRow[row]] = (float)(factor * byRow[row]);
        return bySample;
    }

    /// <summary>Writes the given rows, with 0 in the padding.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void ToRows(RowVector bySample, RowRange rows, RowVector byRow)
    {
        Span<float> source = bySample.Span, target = byRow.Span;
        int[] samples = sampleOfRow;
        int end = Math.Clamp(samples.Length, rows.Start, rows.End);
        for (int row = rows.Start; row < end; row++)
            target[row] = source[samples[row]];
        target[end..rows.End].Clear();
    }
}
