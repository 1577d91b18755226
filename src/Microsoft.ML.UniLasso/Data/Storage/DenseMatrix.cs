namespace Microsoft.ML.UniLasso;

/// <summary>Float32 columns, in a few separately allocated panels so that growing or spilling never holds two whole copies.</summary>
internal sealed unsafe class DenseMatrix : IDisposable
{
    private const int MostPanels = 16;
    private const long PanelValues = 1 << 23;

    private readonly ColumnMemory _memory;
    private readonly Block?[] _panels;
    private readonly int _columnsPerPanel;
    private readonly bool _isFinalSize;
    private readonly float*[] _columns;

    /// <summary><paramref name="isFinalSize"/> says that all rows will be used, and probably no more.</summary>
    public DenseMatrix(int columnCount, int rowCapacity, ColumnMemory memory, bool isFinalSize = true)
    {
        (_memory, _isFinalSize) = (memory, isFinalSize);
        _columns = new float*[columnCount];
        int panels = isFinalSize ? (int)Math.Clamp((long)columnCount * rowCapacity / PanelValues, 1, MostPanels) : MostPanels;
        _columnsPerPanel = (columnCount + panels - 1) / panels;
        _panels = new Block?[(columnCount + _columnsPerPanel - 1) / _columnsPerPanel];
        try
        {
            Grow(rowCapacity, 0);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int ColumnCount => _columns.Length;

    public int RowCapacity { get; private set; }

    public RowVector Column(int index, int length) => new(_columns[index], length);

    public void Grow(int rowCapacity, int rowsToKeep)
    {
        RowCapacity = Simd.Pad(rowCapacity);

        // At a stride of a multiple of 1 KB, neighbouring columns would compete for the same cache sets.
        long stride = RowCapacity % 256 == 0 ? RowCapacity + Simd.Width : RowCapacity;
        for (int panel = 0; panel < _panels.Length; panel++)
        {
            int first = panel * _columnsPerPanel, count = Math.Min(_columnsPerPanel, ColumnCount - first);
            Block block = _memory.Allocate(count * stride * sizeof(float));
            if (_isFinalSize && block is NativeBuffer)
                HugePages.Request(block, count * stride * sizeof(float));
            for (int k = 0; k < count; k++)
            {
                float* column = (float*)block.Pointer + k * stride;
                Column(first + k, rowsToKeep).Span.CopyTo(new Span<float>(column, rowsToKeep));
                _columns[first + k] = column;
            }

            _panels[panel]?.Dispose();
            _panels[panel] = block;
        }
    }

    public void Dispose()
    {
        foreach (Block? panel in _panels)
            panel?.Dispose();
    }
}
