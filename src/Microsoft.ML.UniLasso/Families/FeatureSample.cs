using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families;

/// <summary>How much a feature varies over the rows that have weight.</summary>
internal enum Variation
{
    Varies,
    Constant,

    /// <summary>It is constant but for one row.</summary>
    SeenOnce,

    /// <summary>One row, by its value rather than its weight, holds nearly all of the variation.</summary>
    Dominated,
}

/// <summary>
/// One feature, centred, beside the row quantities that its fit needs. A sparse feature is pooled: its stored and heavy
/// rows, then one row that stands for all the others. Each thread reloads its own sample for every feature.
/// </summary>
internal sealed class FeatureSample(FeatureMatrix features, RowSums sums, double? unitWeight)
{
    public const double DominantLeverage = 0.9999;

    private readonly double[] _x = new double[features.PaddedRows + Simd.Width];
    private readonly double[] _scratch = new double[features.PaddedRows + Simd.Width];
    private readonly int[] _rows = new int[features is SparseFeatures ? features.PaddedRows : 0];
    private readonly double[][] _pooled = Array.ConvertAll(
        sums.Values, _ => new double[features is SparseFeatures ? features.PaddedRows + Simd.Width : 0]);
    private int _listed;

    /// <summary>The longest that a sample can be.</summary>
    public int Capacity => _x.Length;

    public int WeightedRowCount => sums.WeightedRowCount;

    /// <inheritdoc cref="StageOneSettings.UnitWeight"/>
    public double? UnitWeight => unitWeight;

    public int Length { get; private set; }

    public bool IsPooled { get; private set; }

    /// <summary>In a pooled sample, the rows that stand for themselves, ascending.</summary>
    public ReadOnlySpan<int> ListedRows => _rows.AsSpan(0, _listed);

    public ReadOnlySpan<double> X => _x.AsSpan(0, Length);

    public ReadOnlySpan<double> Weights => Sum(0);

    /// <summary>One value per row, for whoever is working on the sample.</summary>
    public Span<double> Scratch => _scratch.AsSpan(0, Length);

    public double Mean { get; private set; }

    public double Deviation { get; private set; }

    public Variation Variation { get; private set; }

    public ReadOnlySpan<double> Sum(int quantity) => (IsPooled ? _pooled : sums.Values)[quantity].AsSpan(0, Length);

    public void Load(int feature)
    {
        IsPooled = features is SparseFeatures sparse && sums.Leverages is not null && TryPool(sparse.Column(feature));
        if (!IsPooled)
        {
            Length = features.PaddedRows;
            features.CopyColumn(feature, _x.AsSpan(0, Length));
        }

        Span<double> x = _x.AsSpan(0, Length);
        Variation = Inspect(x);
        Mean = VectorKernels.Dot(x, Weights);
        (double variance, double largestTerm) = Centre(x);
        Deviation = Variation == Variation.Constant ? 0 : Math.Sqrt(variance);
        bool mayBeDominated = largestTerm > (DominantLeverage - sums.LargestWeight) * variance;
        if (Variation == Variation.Varies && mayBeDominated && IsDominated())
            Variation = Variation.Dominated;
    }

    /// <summary>Takes the mean off. Returns the variance, and the most that one row adds to it.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private (double Variance, double LargestTerm) Centre(Span<double> values)
    {
        Span<Vector<double>> x = values.Lanes();
        ReadOnlySpan<Vector<double>> w = Weights.Lanes()[..x.Length];
        Vector<double> mean = new(Mean), sum = default, largest = default;
        for (int i = 0; i < x.Length; i++)
        {
            Vector<double> centred = x[i] - mean, term = w[i] * centred * centred;
            x[i] = centred;
            sum += term;
            largest = Simd.Max(largest, term);
        }

        return (Vector.Sum(sum), Simd.Largest(largest));
    }

    [MethodImpl(Jit.InnerLoop)]
    private bool IsDominated()
    {
        double variance = Deviation * Deviation, bar = DominantLeverage * variance;
        for (int i = 0; i < (IsPooled ? _listed : Length); i++)
        {
            double weight = Math.Min(Weights[i], unitWeight ?? 1);
            if (weight * (variance + _x[i] * _x[i]) > bar)
                return weight < 0.5;
        }

        return false;
    }

    [MethodImpl(Jit.InnerLoop)]
    private bool TryPool(SparseVector column)
    {
        if (column.Count > Math.Min(features.RowCount / 2, sums.MostPooledValues))
            return false;
        ListRows(column);
        Length = Simd.Pad(_listed + 1);
        _x.AsSpan(_listed..Length).Clear();
        for (int quantity = 0; quantity < _pooled.Length; quantity++)
        {
            double[] source = sums.Values[quantity], target = _pooled[quantity];
            double rest = sums.LightTotals[quantity];
            for (int k = 0; k < _listed; k++)
            {
                target[k] = source[_rows[k]];
                rest -= sums.IsHeavy[_rows[k]] ? 0 : target[k];
            }

            target.AsSpan(_listed..Length).Clear();
            target[_listed] = rest;
        }

        // With at least half of the weight in the pool, no row of it has much leverage.
        foreach (int quantity in sums.Leverages!)
        {
            if (_pooled[quantity][_listed] < sums.LightTotals[quantity] / 2)
                return false;
        }

        return sums.WeightedRowCount - _listed >= 2;
    }

    /// <summary>Merges the stored rows that have weight with the heavy rows.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private void ListRows(SparseVector column)
    {
        ReadOnlySpan<int> stored = column.Indices, heavy = sums.HeavyRows;
        double[] weights = sums.Values[0];
        _listed = 0;
        for (int s = 0, h = 0; s < stored.Length || h < heavy.Length;)
        {
            int nextStored = s < stored.Length ? stored[s] : int.MaxValue;
            int nextHeavy = h < heavy.Length ? heavy[h] : int.MaxValue;
            int row = Math.Min(nextStored, nextHeavy);
            _rows[_listed] = row;
            _x[_listed] = row == nextStored ? column.Values[s] : 0;
            s += row == nextStored ? 1 : 0;
            h += row == nextHeavy ? 1 : 0;
            _listed += weights[row] > 0 ? 1 : 0;
        }
    }

    /// <summary>Stops at the first sign of variety, which for most features is the third row.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private Variation Inspect(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<double> weights = Weights;
        double first = 0, second = 0;
        int firstCount = 0, secondCount = 0;
        for (int i = 0; i < x.Length; i++)
        {
            if (weights[i] <= 0)
                continue;
            bool standsForSeveral = (IsPooled && i == _listed) || weights[i] > 1.5 * unitWeight;
            int rows = standsForSeveral ? 2 : 1;
            if (firstCount == 0 || x[i] == first)
                (first, firstCount) = (x[i], firstCount + rows);
            else if (secondCount == 0 || x[i] == second)
                (second, secondCount) = (x[i], secondCount + rows);
            else
                return Variation.Varies;
            if (firstCount > 1 && secondCount > 1)
                return Variation.Varies;
        }

        return secondCount == 0 ? Variation.Constant : Variation.SeenOnce;
    }
}
