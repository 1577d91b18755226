using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Families;

/// <summary>
/// Quantities that add up over rows, the weights first. The rows where a sparse feature is 0 can then be pooled into
/// one, at the cost of the feature's stored values alone.
/// </summary>
internal sealed class RowSums
{
    // A pooled row's leverage is then below 0.01, where three terms of its series are exact to float32.
    private const double HeavyShare = 0.005;

    /// <param name="values">One padded array for each quantity.</param>
    /// <param name="leverages">The quantities that leverage is proportional to; null if rows cannot be pooled.</param>
    public RowSums(double[][] values, int[]? leverages)
    {
        Values = values;
        Leverages = leverages;
        WeightedRowCount = values[0].Length - values[0].AsSpan().Count(0.0);
        LargestWeight = VectorKernels.Largest(values[0]);
        IsHeavy = new bool[leverages is null ? 0 : values[0].Length];
        foreach (int quantity in leverages ?? [])
            MarkHeavy(values[quantity]);
        HeavyRows = [.. Enumerable.Range(0, IsHeavy.Length).Where(row => IsHeavy[row])];
        LightTotals = leverages is null
            ? []
            : Array.ConvertAll(values, quantity => quantity.Where((_, row) => !IsHeavy[row]).Sum());
    }

    public double[][] Values { get; }

    public int[]? Leverages { get; }

    public int WeightedRowCount { get; }

    public double LargestWeight { get; }

    /// <summary>A feature with more stored values than this is not pooled.</summary>
    public int MostPooledValues { get; init; } = int.MaxValue;

    /// <summary>Rows with so much weight that they are never pooled.</summary>
    public bool[] IsHeavy { get; }

    public int[] HeavyRows { get; }

    /// <summary>Each quantity's sum over the other rows.</summary>
    public double[] LightTotals { get; }

    /// <summary>The value that all positive entries share, or null.</summary>
    public static double? Uniform(double[] quantity)
    {
        double largest = VectorKernels.Largest(quantity);
        return Array.TrueForAll(quantity, value => value == largest || value == 0) ? largest : null;
    }

    private void MarkHeavy(double[] quantity)
    {
        if (Uniform(quantity) is not null)
            return;
        double lighter = 0;
        int[] ascending = Concordance.Order(quantity);
        int lightCount = 0;
        for (int k = 0; k < ascending.Length; k++)
        {
            lighter += quantity[ascending[k]];
            if (quantity[ascending[k]] <= HeavyShare * lighter)
                lightCount = k + 1;
        }

        foreach (int row in ascending.AsSpan(lightCount))
            IsHeavy[row] = true;
    }
}
