namespace Microsoft.ML.UniLasso.Columns;

/// <summary>The weighted length of each column. By Cauchy and Schwarz, |x · r| ≤ √(Σ w x²) √(Σ r² / w).</summary>
internal sealed class ColumnNorms
{
    /// <summary>The weights must be those that the columns were scaled by, and positive wherever a residual is not 0.</summary>
    public ColumnNorms(ColumnStore columns, double[] weights)
    {
        InverseWeights = Array.ConvertAll(weights, weight => weight > 0 ? 1 / weight : 0);
        Lengths = new double[columns.FeatureCount];
        Array.Fill(Lengths, 1);
        if (columns.Basis.Length == 0)
            return;

        // The scale of a sparse column leaves out the small differences between its zero rows.
        using var weighted = new WeightedColumns(columns, weights);
        for (int column = 0; column < Lengths.Length; column++)
            Lengths[column] = columns.IsWhole(column) ? 1 : Math.Sqrt(weighted.Squares(column));
    }

    public double[] Lengths { get; }

    public double[] InverseWeights { get; }
}
