using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>One thread's products of a chunk of columns with the vectors of several fits, from one call.</summary>
/// <param name="store">The columns.</param>
/// <param name="vectors">Each fit's.</param>
/// <param name="size">The most columns of a chunk.</param>
internal sealed class SharedProducts(ColumnStore store, RowVector[][] vectors, int size)
{
    private readonly RowVector[] _all = [.. vectors.SelectMany(own => own)];
    private readonly double[] _products = new double[vectors.Sum(own => own.Length) * size + Simd.Width];
    private readonly double[] _single = new double[vectors.Max(own => own.Length) + Simd.Width];
    private ReadOnlyMemory<int> _columns;

    /// <param name="columns">Ascending.</param>
    public void Compute(ReadOnlyMemory<int> columns)
    {
        _columns = columns;
        store.Correlate(columns.Span, _all, store.AllRows, _products);
    }

    /// <summary>A fit's products, as Correlate lays them out. Those that the chunk lacks are computed now.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Get(int fit, ReadOnlySpan<int> columns, Span<double> result)
    {
        ReadOnlySpan<int> known = _columns.Span;
        int first = 0;
        for (int earlier = 0; earlier < fit; earlier++)
            first += vectors[earlier].Length;
        for (int c = 0, at = 0; c < columns.Length; c++)
        {
            while (at < known.Length && known[at] < columns[c])
                at++;
            bool isKnown = at < known.Length && known[at] == columns[c];
            if (!isKnown)
                store.Correlate(columns.Slice(c, 1), vectors[fit], store.AllRows, _single);
            for (int v = 0; v < vectors[fit].Length; v++)
                result[v * columns.Length + c] = isKnown ? _products[(first + v) * known.Length + at] : _single[v];
        }
    }
}
