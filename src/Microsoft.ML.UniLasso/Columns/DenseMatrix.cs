using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// Float32 columns, in a few panels that are allocated and freed apart, so that copying never holds two whole matrices.
/// </summary>
internal sealed unsafe class DenseMatrix : IDisposable
{
    private const int MostPanels = 16;

    // 32 MB: large enough to consist mostly of huge pages.
    private const long PanelValues = 1 << 23;

    private readonly ColumnMemory _memory;
    private readonly Block?[] _panels;
    private readonly int _columnsPerPanel;
    private readonly long _stride;

    /// <summary>A matrix whose panels are not yet allocated.</summary>
    public DenseMatrix(int columnCount, int rowCapacity, int panelCount, ColumnMemory memory)
    {
        (ColumnCount, RowCapacity, _memory) = (columnCount, Simd.Pad(rowCapacity), memory);
        _columnsPerPanel = (columnCount + panelCount - 1) / panelCount;
        _panels = new Block?[(columnCount + _columnsPerPanel - 1) / _columnsPerPanel];

        // At a stride of a multiple of 1 KB, neighbouring columns would compete for the same cache sets.
        _stride = RowCapacity % 256 == 0 ? RowCapacity + Simd.Width : RowCapacity;
    }

    public int ColumnCount { get; }

    public int RowCapacity { get; }

    public int PanelCount => _panels.Length;

    /// <summary>A matrix that is ready for use. Its contents are undefined.</summary>
    public static DenseMatrix Allocate(int columnCount, int rowCapacity, ColumnMemory memory, int? panelCount = null)
    {
        panelCount ??= (int)Math.Clamp((long)columnCount * rowCapacity / PanelValues, 1, MostPanels);
        var matrix = new DenseMatrix(columnCount, rowCapacity, panelCount.Value, memory);
        try
        {
            for (int panel = 0; panel < matrix.PanelCount; panel++)
                matrix.AllocatePanel(panel);
            return matrix;
        }
        catch
        {
            matrix.Dispose();
            throw;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RowVector Column(int index, int length)
    {
        Debug.Assert(index < ColumnCount && length <= RowCapacity, "The column lies outside the matrix.");
        (int panel, int position) = Math.DivRem(index, _columnsPerPanel);
        return new RowVector((float*)_panels[panel]!.Pointer + position * _stride, length, _panels[panel]);
    }

    public (int First, int End) ColumnsOf(int panel) =>
        (panel * _columnsPerPanel, Math.Min((panel + 1) * _columnsPerPanel, ColumnCount));

    public void AllocatePanel(int panel) =>
        _panels[panel] = _memory.Allocate((ColumnsOf(panel).End - ColumnsOf(panel).First) * _stride * sizeof(float));

    public void FreePanel(int panel)
    {
        _panels[panel]?.Dispose();
        _panels[panel] = null;
    }

    public void Dispose()
    {
        for (int panel = 0; panel < _panels.Length; panel++)
            FreePanel(panel);
    }
}
