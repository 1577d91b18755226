using System.Runtime.CompilerServices;

namespace Microsoft.ML.UniLasso;

/// <summary>Gathers rows in batches and transposes each into the columns, on a second thread while the next is read.</summary>
internal sealed unsafe class DenseRowSink : IRowSink
{
    private const int FeaturesPerTask = 32;

    private readonly int _featureCount;
    private readonly int _rowStride;
    private readonly int _batchRows;
    private readonly Workers _workers;
    private readonly NativeBuffer[] _batches;
    private DenseMatrix? _matrix;
    private Task _transposing = Task.CompletedTask;
    private int _storedRows;
    private int _waitingRows;

    public DenseRowSink(int featureCount, long? expectedRows, ColumnMemory memory, Workers workers)
    {
        _featureCount = featureCount;
        _workers = workers;
        _rowStride = Simd.Pad(featureCount) | Simd.Width;

        // A batch fits in L2 if it can. Wide data takes up to 16 MB, to write more than one cache line per column visited.
        int rows = Math.Max((1 << 17) / _rowStride, Math.Min(64, (1 << 22) / _rowStride));
        _batchRows = Math.Max(Simd.Width, rows & -Simd.Width);
        _matrix = new DenseMatrix(featureCount + 1, (int)Math.Min(expectedRows ?? _batchRows, DataReader.MostRows), memory, isFinalSize: expectedRows is not null);
        _batches = [NewBatch(), NewBatch()];

        NativeBuffer NewBatch() => new((long)_batchRows * _rowStride * sizeof(float));
    }

    private DenseMatrix Matrix => _matrix ?? throw new InvalidOperationException("The columns were already built.");

    public void Add(ReadOnlySpan<int> indices, ReadOnlySpan<float> values, int nonZeroCount)
    {
        Span<float> row = WaitingRow(_waitingRows++);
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
            Flush(inBackground: _workers.Threads > 1);
    }

    public void CopyTo(IRowSink other)
    {
        Flush(inBackground: false);
        float[] row = new float[_featureCount];
        for (int i = 0; i < _storedRows; i++)
        {
            _workers.ThrowIfCanceled();
            for (int feature = 0; feature < row.Length; feature++)
                row[feature] = Matrix.Column(feature, _storedRows).Span[i];
            other.Add([], row, LayoutKernels.CountFiniteNonZeros(row));
        }
    }

    public FeatureMatrix Build(int[] order)
    {
        Flush(inBackground: false);
        DenseMatrix matrix = Matrix;
        int perTask = Math.Clamp((1 << 18) / order.Length, 1, FeaturesPerTask);
        _workers.For((_featureCount + perTask - 1) / perTask, () => new float[order.Length], (scratch, task) =>
        {
            for (int feature = task * perTask; feature < Math.Min(_featureCount, (task + 1) * perTask); feature++)
                LayoutKernels.Reorder(matrix.Column(feature, order.Length).Span, order, scratch);
        });
        _matrix = null;
        return new DenseFeatures(matrix, order.Length);
    }

    public void Dispose()
    {
        _transposing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        _matrix?.Dispose();
        foreach (NativeBuffer batch in _batches)
            batch.Dispose();
    }

    private Span<float> WaitingRow(int index) => new((float*)_batches[0].Pointer + (long)index * _rowStride, _featureCount);

    private void Flush(bool inBackground)
    {
        _transposing.GetAwaiter().GetResult();
        int first = _storedRows, count = Simd.Pad(_waitingRows);
        for (int padding = _waitingRows; padding < count; padding++)
            WaitingRow(padding).Clear();
        if (first + count > Matrix.RowCapacity)
        {
            // The unused ends of long columns are whole pages that are never touched, so doubling them costs no RAM.
            double growth = first < 4096 && (long)first * _featureCount > 1 << 22 ? 1.4 : 2;
            Matrix.Grow((int)Math.Max(first + count, Math.Min(growth * first, DataReader.MostRows)), first);
        }

        NativeBuffer batch = _batches[0];
        (_batches[0], _batches[1]) = (_batches[1], batch);
        _storedRows += _waitingRows;
        _waitingRows = 0;
        if (inBackground)
            _transposing = Task.Run(() => Transpose(batch, first, count));
        else
            Transpose(batch, first, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Transpose(NativeBuffer batch, int firstRow, int rowCount)
    {
        DenseMatrix matrix = Matrix;
        for (int j = 0; j < _featureCount; j += 4)
        {
            // The first batch touches a new page in every column, which on wide data takes seconds.
            if (j % 1024 == 1020)
                _workers.ThrowIfCanceled();
            LayoutKernels.TransposeFour((float*)batch.Pointer + j, _rowStride, rowCount, Target(j), Target(j + 1), Target(j + 2), Target(j + 3));
        }

        // Slots past the last feature land in the spare column.
        float* Target(int feature) => matrix.Column(Math.Min(feature, _featureCount), 0).Pointer + firstRow;
    }
}
