using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Families.Glm;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// Least squares sees the rows of a fold only through their means and covariances. With far more rows than columns,
/// each fold is therefore replaced by p + 2 made-up rows with the same moments, and the same solver runs on those.
/// </summary>
internal sealed class MomentRows
{
    // Past this, the factorisations cost more than the passes they save.
    private const int MostColumns = 1500;

    // This many values of the columns stay in L2 while all their products are taken.
    private const int ChunkValues = 1 << 17;
    private const int BatchColumns = 4 * MatrixKernels.VectorsPerTile;

    // The folds' offsets are sums of the columns, so they always need mending. They are small, and it costs nothing.
    private const double OffsetJitter = 1e-4;

    private readonly int[] _used;
    private readonly DenseColumns _columns;
    private readonly Response _response;
    private readonly Workers _workers;

    private MomentRows(Design design, Response response, Workers workers)
    {
        (_columns, _response, _workers) = ((DenseColumns)design.Columns, response, workers);
        _used = design.Summary.Where(feature => !design.Penalty.IsLeftOut(feature));
    }

    /// <summary>The rows made for each fold: one for the ones, each used column, the label and each offset.</summary>
    private int Size => Label + 1 + OffsetCount;

    private int Label => _used.Length + 1;

    /// <summary>In a polish, each fold has its own offsets.</summary>
    private int OffsetCount => _response.FoldOffsets is null ? 0 : _response.Folds.Count;

    private int BlockCount => Math.Max(_response.Folds.Count, 1);

    /// <summary>The smaller problem, whose columns the caller owns; null unless there is one that pays.</summary>
    public static (ColumnStore Columns, Response Response)? TryReduce(
        LabelProblem problem, Design design, Response response, Workers workers)
    {
        bool needsRows = problem.Metric != CrossValidationMetric.Deviance && response.Folds.Count > 0;
        if (needsRows || response.Family is not Gaussian family || design.Columns is not DenseColumns)
            return null;

        var reduction = new MomentRows(design, response, workers);
        double mostRows = problem.Context.Request.Limits.ReducedRowShare * design.Columns.AllRows.Length;
        bool pays = design.Columns.FeatureCount <= MostColumns
            && (double)reduction.BlockCount * reduction.Size <= mostRows;
        return pays ? reduction.Reduce(family, problem.Context.Memory) : null;
    }

    [MethodImpl(Jit.InnerLoop)]
    private static void ToSingle(ReadOnlySpan<double> values, Span<float> result)
    {
        for (int k = 0; k < values.Length; k++)
            result[k] = (float)values[k];
    }

    [MethodImpl(Jit.InnerLoop)]
    private static bool AreEqual(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (value != values[0])
                return false;
        }

        return true;
    }

    /// <summary>
    /// Factors the moments. Their float32 rounding can leave dependent columns slightly indefinite, so the diagonal is
    /// raised by the least that mends it.
    /// </summary>
    private void Factor(double[][] moments, LdlFactor factor)
    {
        factor.Reserve(moments.Length);
        double[] row = new double[factor.Capacity];
        for (double jitter = 1e-9; factor.Size < moments.Length;)
        {
            _workers.ThrowIfCanceled();
            double[] entries = moments[factor.Size];
            Array.Clear(row);
            entries.AsSpan(0, factor.Size).CopyTo(row);
            double raise = (factor.Size > Label ? jitter + OffsetJitter : jitter) * entries[factor.Size] + 1e-60;
            double pivot = factor.Eliminate(row, entries[factor.Size] + raise);
            if (!(pivot < raise / 2))
            {
                factor.Append(row, pivot);
                continue;
            }

            factor.Clear();
            jitter *= 4;
        }
    }

    private (ColumnStore, Response) Reduce(Gaussian family, ColumnMemory memory)
    {
        (double[] targets, double centre, double scale) = family.Standardise(_response.Weights, _response.Offsets);
        using var scratch = new RowScratch(targets.Length);
        RowVector ones = _columns[_columns.Intercept];
        RowVector[] variables = [ones, .. _used.Select(column => _columns[column]), .. scratch.Rent(1 + OffsetCount)];
        VectorKernels.Narrow(targets, 0, 1, _response.Weights, variables[Label].Span);
        for (int fold = 0; fold < OffsetCount; fold++)
        {
            // The label is already without the offsets of all rows.
            VectorKernels.Add(_response.FoldOffsets!(fold), -1, _response.Offsets, targets);
            VectorKernels.Narrow(targets, 0, 1 / scale, _response.Weights, variables[Label + 1 + fold].Span);
        }

        int count = BlockCount * Size, padded = Simd.Pad(count);
        double[] labels = new double[padded], weights = new double[padded];
        double[][] offsets = [.. Enumerable.Range(0, OffsetCount).Select(_ => new double[padded])];
        var matrix = DenseMatrix.Allocate(_columns.ColumnCount, padded, memory);
        var reduced = new DenseColumns(matrix, padded, ownsMatrix: true);
        Array.ForEach(_used, column => reduced[column].Span.Clear());
        _workers.For(BlockCount, block =>
        {
            double[][] moments = Moments(variables, block);
            weights.AsSpan(block * Size, Size).Fill(moments[0][0] / Size);
            using var factor = new LdlFactor();
            Factor(moments, factor);
            double[] values = new double[Size], roots = new double[Size];
            for (int k = 0; k < Size; k++)
                roots[k] = Math.Sqrt(factor.Pivot(k) * Size / factor.Pivot(0));
            for (int k = 0; k < _used.Length; k++)
                ToSingle(MakeRows(factor, roots, k + 1, values), reduced[_used[k]].Span[(block * Size)..]);
            MakeRows(factor, roots, Label, values).CopyTo(labels, block * Size);
            for (int fold = 0; fold < offsets.Length; fold++)
                MakeRows(factor, roots, Label + 1 + fold, values).CopyTo(offsets[fold], block * Size);
        });

        VectorKernels.Affine(labels, scale, centre, labels);
        Array.ForEach(offsets, values => VectorKernels.Affine(values, scale, 0, values));
        Folds folds = _response.Folds.Count == 0
            ? Folds.None
            : new Folds([.. Enumerable.Range(0, count).Select(row => row / Size)], BlockCount);
        var response = new Response(new Gaussian(labels), Response.Normalise(weights), folds)
        {
            FoldOffsets = offsets.Length == 0 ? null : fold => offsets[fold],
        };
        return (reduced, response);
    }

    /// <summary>The lower triangle of Σ w z zᵀ over one fold.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private unsafe double[][] Moments(RowVector[] variables, int block)
    {
        Folds folds = _response.Folds;
        RowRange extent = folds.Count == 0 ? _columns.AllRows : folds.Extent(block).Padded;
        double[] weights = folds.Count == 0 ? _response.Weights : folds.Only(block, _response.Weights, extent);
        int chunkRows = Simd.Pad(Math.Max(ChunkValues / Size, 256));
        using var scratch = new RowScratch(chunkRows);
        RowVector[] weighted = scratch.Rent(BatchColumns), chunk = new RowVector[Size];
        Span<float> chunkWeights = scratch.Rent().Span;
        double[][] moments = [.. Enumerable.Range(1, Size).Select(length => new double[length])];
        double[] products = new double[BatchColumns * Size];
        for (int start = extent.Start; start < extent.End; start += chunkRows)
        {
            _workers.ThrowIfCanceled();
            int length = Math.Min(chunkRows, extent.End - start);
            var rows = new RowRange(0, length);
            ReadOnlySpan<double> own = weights.AsSpan(start - extent.Start, length);
            bool isEven = AreEqual(own);
            if (isEven && own[0] == 0)
                continue;
            if (!isEven)
                ToSingle(own, chunkWeights);
            for (int k = 0; k < Size; k++)
                chunk[k] = new RowVector(variables[k].Pointer + start, length);
            for (int first = 0; first < Size; first += BatchColumns)
            {
                int end = Math.Min(first + BatchColumns, Size);
                for (int k = first; k < end && !isEven; k++)
                    VectorKernels.Multiply<float>(chunk[k].Span, chunkWeights[..length], weighted[k - first].Span);
                ReadOnlySpan<RowVector> batch = isEven ? chunk.AsSpan(first..end) : weighted.AsSpan(0, end - first);
                MatrixKernels.Correlate(chunk.AsSpan(0, end), batch, rows, products);
                for (int k = first; k < end; k++)
                    VectorKernels.ShortAdd(products.AsSpan((k - first) * end, k + 1), isEven ? own[0] : 1, moments[k]);
            }
        }

        return moments;
    }

    /// <summary>
    /// One variable's values in the made-up rows: its column of √D Lᵀ, reflected so that the first variable, which
    /// is √Size followed by zeros, becomes all ones.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    private double[] MakeRows(LdlFactor factor, double[] roots, int variable, double[] values)
    {
        Array.Clear(values);
        for (int k = 0; k <= variable; k++)
            values[k] = roots[k] * (k == variable ? 1 : factor[variable, k]);
        double even = 1 / Math.Sqrt(Size), along = (values[0] - even * values.Sum()) / (1 - even);
        for (int k = 0; k < values.Length; k++)
            values[k] += along * even;
        values[0] -= along;
        return values;
    }
}
