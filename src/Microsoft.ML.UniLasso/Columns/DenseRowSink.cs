using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>Gathers rows in batches and transposes each into the columns.</summary>
internal sealed unsafe class DenseRowSink : IRowSink
{
    // Smaller batches are transposed faster than a thread wakes.
    private const int ValuesPerTask = 1 << 20;

    private readonly int _featureCount;
    private readonly int _rowStride;
    private readonly int _batchRows;
    private readonly Workers _workers;
    private readonly GrowingMatrix _columns;
    private readonly NativeBuffer _batch;
    private int _waitingRows;

    public DenseRowSink(int featureCount, long? expectedRows, ColumnMemory memory, Workers workers)
    {
        (_featureCount, _workers) = (featureCount, workers);
        _columns = new GrowingMatrix(featureCount + 1, expectedRows, memory);
        _rowStride = Simd.Pad(featureCount) | Simd.Width;

        // A batch fits in L2 if it can. Wide data takes up to 16 MB, to write several cache lines of each column.
        int rows = Math.Max((1 << 17) / _rowStride, Math.Min(64, (1 << 22) / _rowStride));
        _batchRows = Math.Max(Simd.Width, rows & -Simd.Width);
        _batch = new NativeBuffer((long)_batchRows * _rowStride * sizeof(float));
    }

    public void Add(ReadOnlySpan<int> indices, ReadOnlySpan<float> values, int nonZeroCount)
    {
        Span<float> row = WaitingRow(_waitingRows);
        _waitingRows++;
        if (values.Length == _featureCount)
        {
            values.CopyTo(row);
        }
        else
        {
            row.Clear();
            for (int k = 0; k < values.Length; k++)
                row[indices[k]] = values[k];
        }

        if (_waitingRows == _batchRows)
            Flush();
    }

    public void CopyTo(IRowSink other)
    {
        float[] stored = new float[_featureCount];
        for (int i = 0; i < _columns.RowCount + _waitingRows; i++)
        {
            _workers.ThrowIfCanceled();
            if (i < _columns.RowCount)
                _columns.CopyRow(i, stored);
            Span<float> row = i < _columns.RowCount ? stored : WaitingRow(i - _columns.RowCount);
            other.Add([], row, LayoutKernels.CountFiniteNonZeros(row));
        }
    }

    public FeatureMatrix Build(int[] order, params int[] namedSlots)
    {
        Flush();
        return new DenseFeatures(_columns.Join(order, _workers), order.Length);
    }

    public void Dispose()
    {
        _columns.Dispose();
        _batch.Dispose();
    }

    private Span<float> WaitingRow(int index) => new((float*)_batch.Pointer + (long)index * _rowStride, _featureCount);

    private void Flush()
    {
        if (_waitingRows == 0)
            return;

        (DenseMatrix segment, int firstRow) = _columns.Extend(_waitingRows);
        int perTask = Simd.Pad(ValuesPerTask / _batchRows);
        int tasks = (_featureCount + perTask - 1) / perTask;
        _workers.For(tasks, task => Transpose(task * perTask, perTask, segment, firstRow));
        _waitingRows = 0;
    }

    [MethodImpl(Jit.InnerLoop)]
    private void Transpose(int firstFeature, int count, DenseMatrix segment, int firstRow)
    {
        int rows = Simd.Pad(_waitingRows);
        for (int j = firstFeature; j < _featureCount && j - firstFeature < count; j += 4)
        {
            // The first batch touches a new page in every column, which on wide data takes seconds.
            if (j % 1024 == 1020)
                _workers.ThrowIfCanceled();
            float* source = (float*)_batch.Pointer + j;
            LayoutKernels.TransposeFour(
                source, _rowStride, rows, Target(j), Target(j + 1), Target(j + 2), Target(j + 3));
        }

        // Slots past the last feature land in the spare column.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        float* Target(int feature) => segment.Column(Math.Min(feature, _featureCount), 0).Pointer + firstRow;
    }
}
