using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>The weighted length of each column. By Cauchy and Schwarz, |x · r| ≤ √(Σ w x²) √(Σ r² / w).</summary>
/// <param name="columns">The store.</param>
/// <param name="weights">Those that the columns were scaled by; positive wherever a residual is not 0.</param>
/// <param name="workers">The threads to use.</param>
internal sealed class ColumnNorms(ColumnStore columns, double[] weights, Workers workers)
{
    public double[] Lengths { get; } = columns.Norms(weights, workers);

    public double[] InverseWeights { get; } = Array.ConvertAll(weights, weight => weight > 0 ? 1 / weight : 0);
}
