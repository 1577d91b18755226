using Microsoft.ML.UniLasso.Genomics.Mpi;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>The bytes that docs/clusters.md says travel between rank 0 and the others.</summary>
internal static class CostModel
{
    /// <summary>From the numbers of vectors and variants, without looking at the bytes that were counted.</summary>
    public static double Bytes(RequestKind kind, Traffic sizes, int samples, int ranks)
    {
        (int perSample, double perVariant) = kind switch
        {
            RequestKind.CountAlleles => (0, 16),
            RequestKind.OpenFit => (4, 12),
            RequestKind.FitVariants => (8, 96),
            RequestKind.SetColumns => (0, 52),
            RequestKind.CheckKkt => (4, 22),
            RequestKind.Moments => (4, 4 + 16.0 * sizes.Products / sizes.Variants),
            RequestKind.Correlate => (4, 4 + 8.0 * sizes.Products / sizes.Variants),
            RequestKind.Fetch => (0, 8 + samples / 4.0),
            _ => (0, 0),
        };
        return (double)perSample * samples * sizes.Vectors * (ranks - 1) + perVariant * sizes.Variants;
    }
}
