using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>The features as they were read, by column.</summary>
internal abstract class FeatureMatrix(int rowCount, int featureCount) : IDisposable
{
    /// <summary>The longest padded array of doubles that .NET allows, rounded down.</summary>
    public const int MostRows = 2_000_000_000;

    public int RowCount => rowCount;

    public int PaddedRows { get; } = Simd.Pad(rowCount);

    public int FeatureCount => featureCount;

    public SlotMap Slots { get; init; } = new(featureCount);

    public abstract long Bytes { get; }

    /// <summary>Fills all padded rows.</summary>
    public abstract void CopyColumn(int feature, Span<double> values);

    /// <summary>Writes a model's scores, in double precision, for the given padded rows.</summary>
    public virtual void Score(LinearModel model, RowRange rows, double[] scores)
    {
        Array.Fill(scores, model.Intercept);
        for (int k = 0; k < model.Indices.Length; k++)
            AddColumn(model.Indices[k], model.Values[k], rows, scores);
    }

    public double[] Score(LinearModel model)
    {
        double[] scores = new double[PaddedRows];
        Score(model, new RowRange(0, PaddedRows), scores);
        return scores;
    }

    public abstract void Dispose();

    protected abstract void AddColumn(int feature, double coefficient, RowRange rows, double[] scores);
}

/// <summary>Its matrix has one spare column, so that stage 2's columns and their intercept can overwrite it.</summary>
internal sealed class DenseFeatures(DenseMatrix matrix, int rowCount) : FeatureMatrix(rowCount, matrix.ColumnCount - 1)
{
    public DenseMatrix Matrix => matrix;

    public override long Bytes => (long)PaddedRows * FeatureCount * sizeof(float);

    public override void CopyColumn(int feature, Span<double> values) =>
        VectorKernels.Widen(matrix.Column(feature, PaddedRows).Span, values);

    public override void Dispose() => matrix.Dispose();

    [MethodImpl(Jit.InnerLoop)]
    protected override void AddColumn(int feature, double coefficient, RowRange rows, double[] scores)
    {
        Span<Vector<float>> column = matrix.Column(feature, PaddedRows).Span[rows.Start..rows.End].Lanes();
        Span<Vector<double>> sums = scores.Lanes();
        for (int i = 0; i < column.Length; i++)
        {
            Vector.Widen(column[i], out Vector<double> low, out Vector<double> high);
            sums[2 * i] += low * coefficient;
            sums[2 * i + 1] += high * coefficient;
        }
    }
}

internal sealed class SparseFeatures(SparseVector[] columns, int rowCount, SparseArena? arena)
    : FeatureMatrix(rowCount, columns.Length)
{
    public override long Bytes { get; } = columns.Sum(column => (long)column.Count) * (sizeof(int) + sizeof(float));

    public SparseVector Column(int feature) => columns[feature];

    /// <summary>Some of the features, in the memory of these.</summary>
    public SparseFeatures Pick(int[] features) => new(Array.ConvertAll(features, Column), RowCount, arena: null);

    public override void CopyColumn(int feature, Span<double> values)
    {
        values.Clear();
        Span<int> rows = columns[feature].Indices;
        Span<float> stored = columns[feature].Values;
        for (int k = 0; k < rows.Length; k++)
            values[rows[k]] = stored[k];
    }

    public override void Dispose() => arena?.Dispose();

    protected override void AddColumn(int feature, double coefficient, RowRange rows, double[] scores)
    {
        Span<int> indices = columns[feature].Indices;
        Span<float> stored = columns[feature].Values;
        int first = indices.BinarySearch(rows.Start);
        for (int k = first < 0 ? ~first : first; k < indices.Length && indices[k] < rows.End; k++)
            scores[indices[k] - rows.Start] += coefficient * stored[k];
    }
}
