using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// Columns that gain rows. Rows of known number that fit in RAM go straight to their final place. Others go to a series
/// of segments that are joined once, at the end, which also keeps writes to files close together.
/// </summary>
internal sealed class GrowingMatrix(int columnCount, long? expectedRows, ColumnMemory memory) : IDisposable
{
    // Joining holds one panel twice.
    private const int PanelCount = 4;

    // Segments double up to this many values, and then grow by a share of the total, so little of the last is wasted.
    private const long SegmentValues = 1 << 23;
    private const int GrowthDivisor = 16;

    private const int ValuesPerTask = 1 << 16;

    private readonly List<(DenseMatrix Matrix, int FirstRow)> _segments = [];

    public int RowCount { get; private set; }

    /// <summary>Room for a batch of rows and its padding. All batches but the last must be of one size.</summary>
    public (DenseMatrix Segment, int FirstRow) Extend(int rows)
    {
        int padded = Simd.Pad(rows);
        if (_segments.Count == 0 || RowCount + padded > _segments[^1].FirstRow + _segments[^1].Matrix.RowCapacity)
            _segments.Add((NewSegment(padded), RowCount));
        RowCount += rows;
        return (_segments[^1].Matrix, RowCount - rows - _segments[^1].FirstRow);
    }

    public void CopyRow(int row, Span<float> values)
    {
        (DenseMatrix segment, int firstRow) = _segments.FindLast(each => each.FirstRow <= row);
        for (int column = 0; column < values.Length; column++)
            values[column] = segment.Column(column, segment.RowCapacity).Span[row - firstRow];
    }

    /// <summary>One matrix, which the caller owns, whose row i is the one at order[i] here.</summary>
    public DenseMatrix Join(int[] order, Workers workers)
    {
        // Rows that go to a few folds are written in a few runs, but would be read with gaps.
        int[] positions = new int[order.Length];
        for (int row = 0; row < order.Length; row++)
            positions[order[row]] = row;

        DenseMatrix joined = _segments is [var only]
            ? only.Matrix
            : new DenseMatrix(columnCount, RowCount, _segments[0].Matrix.PanelCount, memory);
        try
        {
            for (int panel = 0; panel < joined.PanelCount; panel++)
            {
                if (_segments.Count > 1)
                    joined.AllocatePanel(panel);
                (int first, int end) = joined.ColumnsOf(panel);
                int perTask = Math.Max(ValuesPerTask / RowCount, 1);
                workers.For((end - first + perTask - 1) / perTask, () => new float[RowCount], (scratch, task) =>
                {
                    int start = first + task * perTask;
                    for (int column = start; column < Math.Min(end, start + perTask); column++)
                        JoinColumn(column, positions, scratch, joined.Column(column, Simd.Pad(RowCount)).Span);
                });
                if (_segments.Count > 1)
                    _segments.ForEach(segment => segment.Matrix.FreePanel(panel));
            }
        }
        catch
        {
            joined.Dispose();
            throw;
        }

        _segments.Clear();
        return joined;
    }

    public void Dispose() => _segments.ForEach(segment => segment.Matrix.Dispose());

    private DenseMatrix NewSegment(int batchRows)
    {
        long rowsInBudget = Math.Min(memory.Budget / sizeof(float) / columnCount, FeatureMatrix.MostRows);
        if (_segments.Count == 0 && expectedRows >= batchRows - Simd.Width && expectedRows <= rowsInBudget)
            return DenseMatrix.Allocate(columnCount, Math.Max((int)expectedRows, batchRows), memory);

        long rows = Math.Max(Math.Min(RowCount, SegmentValues / columnCount), RowCount / GrowthDivisor);
        int panelCount = _segments.Count == 0 ? PanelCount : _segments[0].Matrix.PanelCount;
        return DenseMatrix.Allocate(columnCount, (int)Math.Max(rows / batchRows, 1) * batchRows, memory, panelCount);
    }

    [MethodImpl(Jit.InnerLoop)]
    private void JoinColumn(int column, int[] positions, float[] scratch, Span<float> target)
    {
        for (int s = 0; s < _segments.Count; s++)
        {
            int firstRow = _segments[s].FirstRow;
            int end = s + 1 < _segments.Count ? _segments[s + 1].FirstRow : RowCount;
            _segments[s].Matrix.Column(column, Simd.Pad(end - firstRow)).Span[..(end - firstRow)]
                .CopyTo(scratch.AsSpan(firstRow));
        }

        for (int row = 0; row < positions.Length; row++)
            target[positions[row]] = scratch[row];
        target[positions.Length..].Clear();
    }
}
