using System.Buffers;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>
/// Stage 2's columns over the samples of the file, in its order. A variant's is rebuilt from its genotypes whenever it
/// is needed; only the covariates and the ones are floats. A column that was never set must not be read.
/// </summary>
internal sealed unsafe class PackedColumns : ColumnStore
{
    // Less work than this, in genotypes, is not worth a second thread.
    private const int TaskValues = 1 << 22;

    // Enough columns to pay for bringing the residuals into the cache.
    private const int LeastChunkColumns = 256;

    private readonly RowVector _weights;
    private readonly PackedKernels _kernels;
    private readonly RowScratch _memory;
    private readonly PackedColumn[] _packed;
    private readonly Dictionary<int, RowVector> _dense = [];
    private ColumnNorms? _norms;
    private Workers? _spareWorkers;

    /// <param name="featureCount">The slots, of covariates and variants.</param>
    /// <param name="weights">Each sample's weight. Every column is scaled to length 1 under them.</param>
    /// <param name="kernels">The loops for the form of these columns.</param>
    /// <param name="memory">Holds the kernels' vectors. The store owns it, and puts its dense columns there.</param>
    public PackedColumns(int featureCount, RowVector weights, PackedKernels kernels, RowScratch memory)
        : base(featureCount, weights.Length)
    {
        (_weights, _kernels, _memory) = (weights, kernels, memory);
        _packed = new PackedColumn[ColumnCount];
        AddDense(Intercept).Span.Fill(1);
    }

    /// <summary>Times the KKT passes for whoever listens.</summary>
    public static ActivitySource Tracing { get; } = new("UniLasso.ML.Genomics");

    /// <summary>Threads may set different columns at once. The genotypes must outlive the store.</summary>
    public void Set(int column, byte* genotypes, in ColumnTables tables) => _packed[column] = new(genotypes, tables);

    /// <summary>A column of zeros, for the caller to fill.</summary>
    public RowVector AddDense(int column)
    {
        _dense.Add(column, _memory.Rent());
        return _dense[column];
    }

    /// <summary>A fit that runs alone leaves the other threads idle, so its products are shared among them.</summary>
    public override void Fetch(IReadOnlyList<ReadOnlyMemory<int>> strongSets, Workers workers) =>
        _spareWorkers = strongSets.Count == 1 && workers.Threads > 1 ? workers : null;

    public override void CheckKkt(IReadOnlyList<KktCheck> checks, Workers workers)
    {
        using Activity? pass = Tracing.StartActivity();
        _spareWorkers = null;

        // The checks' own norms are for the fit's order of rows, rather than the file's.
        _norms ??= new ColumnNorms(this, Array.ConvertAll(_weights.Span.ToArray(), weight => (double)weight), workers);
        KktCheck[] inFileOrder = [.. checks.Select(check => check with { Norms = _norms })];
        KktPass.Run(this, inFileOrder, workers, LeastChunkColumns, decodes: true);
    }

    [MethodImpl(Jit.InnerLoop)]
    public override void Correlate(
        ReadOnlySpan<int> columns, ReadOnlySpan<RowVector> vectors, RowRange rows, Span<double> result)
    {
        PackedColumn[] packed = Gather(columns, out int count);
        double[] products = ArrayPool<double>.Shared.Rent(columns.Length * vectors.Length);
        if (_spareWorkers is { } workers && (long)count * rows.Length * vectors.Length > TaskValues)
            CorrelateInParallel(packed, count, vectors.ToArray(), products, workers);
        else if (count > 0)
            PackedMatrix.Correlate(_kernels, packed.AsSpan(0, count), vectors, products, count);

        var dense = new RowVector[columns.Length - count];
        for (int c = 0, next = 0; next < dense.Length; c++)
        {
            if (!IsPacked(columns[c]))
                dense[next++] = _dense[columns[c]];
        }

        MatrixKernels.Correlate(dense, vectors, rows, products.AsSpan(count * vectors.Length));
        for (int c = 0, next = 0; c < columns.Length; c++)
        {
            bool isPacked = IsPacked(columns[c]);
            (int first, int stride) = isPacked ? (next, count) : (count * vectors.Length + c - next, dense.Length);
            for (int v = 0; v < vectors.Length; v++)
                result[v * columns.Length + c] = products[first + v * stride];
            next += isPacked ? 1 : 0;
        }

        ArrayPool<double>.Shared.Return(products);
        ArrayPool<PackedColumn>.Shared.Return(packed);
    }

    [MethodImpl(Jit.InnerLoop)]
    public override void Combine(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, RowRange rows, RowVector result)
    {
        PackedColumn[] packed = Gather(columns, out int count);
        float[] factors = ArrayPool<float>.Shared.Rent(count);
        var dense = new RowVector[columns.Length - count];
        double[] denseFactors = new double[dense.Length];
        for (int c = 0, next = 0; c < columns.Length; c++)
        {
            if (IsPacked(columns[c]))
                factors[next++] = (float)coefficients[c];
            else
                (dense[c - next], denseFactors[c - next]) = (_dense[columns[c]], coefficients[c]);
        }

        MatrixKernels.Combine(new Selection(dense, [], dense.Length), denseFactors, AllRows, result);
        if (_spareWorkers is { } workers && (long)count * result.Length > TaskValues)
        {
            workers.For(PackedMatrix.PanelCount(result), AddPanel);
        }
        else
        {
            for (int panel = 0; panel < PackedMatrix.PanelCount(result); panel++)
                AddPanel(panel);
        }

        ArrayPool<float>.Shared.Return(factors);
        ArrayPool<PackedColumn>.Shared.Return(packed);

        void AddPanel(int panel) => PackedMatrix.Add(_kernels, packed.AsSpan(0, count), factors, panel, result);
    }

    public override RowVector Expand(int column, RowVector scratch)
    {
        if (!IsPacked(column))
            return _dense[column];
        _kernels.Decode(_packed[column], AllRows, scratch.Pointer);
        return scratch;
    }

    public override void Dispose() => _memory.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPacked(int column) => _packed[column].Genotypes is not null;

    /// <summary>The packed ones among the columns, in a rented array.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private PackedColumn[] Gather(ReadOnlySpan<int> columns, out int count)
    {
        PackedColumn[] packed = ArrayPool<PackedColumn>.Shared.Rent(columns.Length);
        count = 0;
        foreach (int column in columns)
        {
            if (IsPacked(column))
                packed[count++] = _packed[column];
        }

        return packed;
    }

    private void CorrelateInParallel(
        PackedColumn[] packed, int count, RowVector[] vectors, double[] products, Workers workers)
    {
        int size = Math.Clamp(count / (2 * workers.Threads) & -4, 4, 128);
        workers.For((count + size - 1) / size, task =>
        {
            ReadOnlySpan<PackedColumn> part = packed.AsSpan(task * size, Math.Min(size, count - task * size));
            PackedMatrix.Correlate(_kernels, part, vectors, products.AsSpan(task * size), count);
        });
    }
}
