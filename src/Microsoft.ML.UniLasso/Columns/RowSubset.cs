using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>Copies some rows of the features.</summary>
internal static class RowSubset
{
    /// <summary>The given ascending rows: sparse if the features are, and otherwise dense.</summary>
    public static FeatureMatrix Of(FeatureMatrix features, int[] rows, ColumnMemory memory, Workers workers) =>
        features is SparseFeatures sparse ? Sparse(sparse, rows, memory) : Dense(features, rows, memory, workers);

    private static DenseFeatures Dense(FeatureMatrix features, int[] rows, ColumnMemory memory, Workers workers)
    {
        var matrix = DenseMatrix.Allocate(features.FeatureCount + 1, rows.Length, memory);
        var dense = features as DenseFeatures;
        int copiedRows = dense is null ? features.PaddedRows : 0;
        workers.For(features.FeatureCount, () => new double[copiedRows], (values, feature) =>
        {
            Span<float> target = matrix.Column(feature, Simd.Pad(rows.Length)).Span;
            target[rows.Length..].Clear();
            if (dense is not null)
            {
                Gather(dense.Matrix.Column(feature, features.PaddedRows).Span, rows, target);
                return;
            }

            features.CopyColumn(feature, values);
            for (int k = 0; k < rows.Length; k++)
                target[k] = (float)values[rows[k]];
        });
        return new DenseFeatures(matrix, rows.Length);
    }

    [MethodImpl(Jit.InnerLoop)]
    private static void Gather(ReadOnlySpan<float> source, int[] rows, Span<float> target)
    {
        for (int k = 0; k < rows.Length; k++)
            target[k] = source[rows[k]];
    }

    [MethodImpl(Jit.InnerLoop)]
    private static SparseFeatures Sparse(SparseFeatures features, int[] rows, ColumnMemory memory)
    {
        int[] positions = new int[features.RowCount];
        Array.Fill(positions, -1);
        for (int k = 0; k < rows.Length; k++)
            positions[rows[k]] = k;

        var arena = new SparseArena(memory);
        var columns = new SparseVector[features.FeatureCount];
        for (int feature = 0; feature < columns.Length; feature++)
        {
            SparseVector source = features.Column(feature);
            int count = 0;
            foreach (int row in source.Indices)
                count += positions[row] >= 0 ? 1 : 0;
            columns[feature] = arena.Allocate(count);
            for (int k = 0, next = 0; next < count; k++)
            {
                if (positions[source.Indices[k]] < 0)
                    continue;
                columns[feature].Indices[next] = positions[source.Indices[k]];
                columns[feature].Values[next] = source.Values[k];
                next++;
            }
        }

        return new SparseFeatures(columns, rows.Length, arena);
    }
}
