using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Stores the columns of stage 2. Threads may write different columns at once.</summary>
internal abstract class ColumnWriter
{
    public abstract ColumnStore Columns { get; }

    /// <summary>The length of a column's mix; 0 for a store without a basis.</summary>
    public virtual int BasisSize => 0;

    /// <summary>Stores (values − centre) × scale. The mix gives the values where a sparse feature is 0.</summary>
    public abstract void Write(
        int feature, FeatureSample sample, Span<double> values, ReadOnlySpan<double> mix, double centre, double scale);
}

internal sealed class DenseColumnWriter(DenseFeatures features, ColumnMemory memory, bool mayOverwrite) : ColumnWriter
{
    public override DenseColumns Columns { get; } = new(
        mayOverwrite ? features.Matrix : DenseMatrix.Allocate(features.FeatureCount + 1, features.RowCount, memory),
        features.PaddedRows,
        ownsMatrix: !mayOverwrite);

    public override void Write(
        int feature, FeatureSample sample, Span<double> values, ReadOnlySpan<double> mix, double centre, double scale)
        => VectorKernels.Narrow(values, centre, scale, sample.Weights, Columns[feature].Span);
}

/// <summary>Stores of each column only what its mix of the basis misses.</summary>
internal sealed class SparseColumnWriter : ColumnWriter
{
    // Of a unit column, about what float32 loses in a sum of a few terms.
    private const double Negligible = 2e-6;

    private readonly SparseArena _arena;
    private readonly double[][] _basis;
    private readonly double[] _basisScales;

    public SparseColumnWriter(FeatureMatrix features, double[][] basis, ColumnMemory memory)
    {
        (_arena, _basis) = (new SparseArena(memory), basis);
        _basisScales = Array.ConvertAll(
            basis, vector => Math.Max(Math.Abs(TensorPrimitives.MaxMagnitude<double>(vector)), 1e-200));
        RowVector[] stored = new RowVector[1 + basis.Length];
        try
        {
            for (int b = 0; b < stored.Length; b++)
                stored[b] = _arena.AllocateDense(features.PaddedRows);
        }
        catch
        {
            _arena.Dispose();
            throw;
        }

        stored[0].Span.Fill(1);
        for (int b = 0; b < basis.Length; b++)
        {
            for (int row = 0; row < features.PaddedRows; row++)
                stored[1 + b].Span[row] = (float)(basis[b][row] / _basisScales[b]);
        }

        Columns = new SparseColumns(features.FeatureCount, features.PaddedRows, stored, _arena);
    }

    public override SparseColumns Columns { get; }

    public override int BasisSize => 1 + _basis.Length;

    [MethodImpl(Jit.InnerLoop)]
    public override void Write(
        int feature, FeatureSample sample, Span<double> values, ReadOnlySpan<double> mix, double centre, double scale)
    {
        ReadOnlySpan<int> listed = sample.ListedRows;
        ReadOnlySpan<double> weights = sample.Weights;
        int length = sample.IsPooled ? listed.Length : sample.Length, count = 0;
        double least = sample.IsPooled ? 0 : Negligible / scale;
        for (int k = 0; k < length; k++)
        {
            double missed = values[k] - Mixed(mix, sample.IsPooled ? listed[k] : k);
            count += weights[k] > 0 && !(Math.Abs(missed) <= least) ? 1 : 0;
        }

        // A dense column takes half the bytes per value and is several times faster.
        if (!sample.IsPooled && count > sample.WeightedRowCount / 4)
        {
            Columns.Dense(feature) = _arena.AllocateDense(length);
            VectorKernels.Narrow(values, centre, scale, weights, Columns.Dense(feature).Span);
            return;
        }

        SparseVector stored = _arena.Allocate(count);
        Columns.Stored(feature) = stored;
        for (int k = 0, next = 0; next < count; k++)
        {
            int row = sample.IsPooled ? listed[k] : k;
            double missed = values[k] - Mixed(mix, row);
            if (!(weights[k] > 0) || Math.Abs(missed) <= least)
                continue;
            (stored.Indices[next], stored.Values[next]) = (row, (float)(missed * scale));
            next++;
        }

        Span<double> storedMix = Columns.Mix(feature);
        for (int b = 0; b < mix.Length; b++)
            storedMix[b] = scale * (b == 0 ? mix[0] - centre : mix[b] * _basisScales[b - 1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Mixed(ReadOnlySpan<double> mix, int row)
    {
        double sum = mix[0];
        for (int b = 0; b < _basis.Length; b++)
            sum += mix[1 + b] * _basis[b][row];
        return sum;
    }
}
