using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>How features are stored. Only tests choose.</summary>
internal enum FeatureLayout
{
    Automatic,
    Dense,
    Sparse,
}

/// <summary>Takes rows one by one, and turns them into columns.</summary>
internal interface IRowSink : IDisposable
{
    /// <summary>
    /// Adds a row. <paramref name="indices"/> is ignored if <paramref name="values"/> has every slot.
    /// </summary>
    void Add(ReadOnlySpan<int> indices, ReadOnlySpan<float> values, int nonZeroCount);

    void CopyTo(IRowSink other);

    /// <summary>
    /// The columns, in which row i is the one that was added at position order[i]. The caller owns them.
    /// </summary>
    /// <param name="order">The rows.</param>
    /// <param name="namedSlots">Slots that must be features even if they are empty.</param>
    FeatureMatrix Build(int[] order, params int[] namedSlots);
}

/// <summary>
/// Collects rows in the layout that suits their density, whether they arrive as dense or sparse vectors.
/// </summary>
internal sealed class FeatureCollector(
    int featureCount, long? expectedRows, FeatureLayout layout, ColumnMemory memory, Workers workers) : IDisposable
{
    // A sparse product costs about ten times a dense one per value. The gap keeps the layout from switching often.
    private const double DenseAbove = 0.15;
    private const double SparseBelow = 0.05;

    // The values seen before the layout is first judged.
    private const long ProbeValues = 1 << 14;

    // Dense storage claims room for all announced rows at once, so a few dense rows at the start must not choose it.
    private const int CellsPerProbeValue = 32;

    // Up to here dense is faster whatever the density, and its memory is no concern.
    private const long SmallCells = 1 << 20;

    private IRowSink _sink = new SparseRowSink(featureCount, memory, workers);
    private readonly long _probeValues =
        (long)Math.Max(ProbeValues, (double)(expectedRows ?? 0) * featureCount / CellsPerProbeValue);
    private long _cells;
    private long _nonZeros;

    public void Add(ReadOnlySpan<int> indices, ReadOnlySpan<float> values, int nonZeroCount)
    {
        _sink.Add(indices, values, nonZeroCount);
        _cells += featureCount;
        _nonZeros += nonZeroCount;
        if (layout != FeatureLayout.Automatic)
            return;
        if (_sink is SparseRowSink && _nonZeros >= _probeValues && _nonZeros > DenseAbove * _cells)
            SwitchTo(new DenseRowSink(featureCount, expectedRows, memory, workers));
        else if (_sink is DenseRowSink && _cells > SmallCells && _nonZeros < SparseBelow * _cells)
            SwitchTo(new SparseRowSink(featureCount, memory, workers));
    }

    public FeatureMatrix Build(int[] order, params int[] namedSlots)
    {
        bool suitsDense = _cells <= SmallCells || _nonZeros > DenseAbove * _cells;
        bool wantsDense = layout == FeatureLayout.Dense || (layout == FeatureLayout.Automatic && suitsDense);
        if (wantsDense && _sink is SparseRowSink)
            SwitchTo(new DenseRowSink(featureCount, order.Length, memory, workers));
        return _sink.Build(order, namedSlots);
    }

    public void Dispose() => _sink.Dispose();

    private void SwitchTo(IRowSink next)
    {
        using IRowSink previous = _sink;
        _sink = next;
        previous.CopyTo(next);
    }
}
