namespace Microsoft.ML.UniLasso;

/// <summary>An intercept and the non-zero coefficients, by ascending feature index.</summary>
internal sealed record LinearModel(double Intercept, int[] Indices, double[] Values);
