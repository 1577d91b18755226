using Microsoft.ML.UniLasso.Genomics.Loading;
using Microsoft.ML.UniLasso.Genomics.Packed;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>Rank 0's side of loading.</summary>
internal static class MpiLoading
{
    /// <summary><see cref="VariantCounts.Count"/>, with each rank reading its share.</summary>
    /// <param name="ranks">All ranks.</param>
    /// <param name="table">All variants.</param>
    /// <param name="threads">Of each rank; null for one per processor.</param>
    /// <param name="workers">Rank 0's.</param>
    public static VariantCounts[] CountAlleles(MpiThread ranks, GenotypeTable table, int? threads, Workers workers)
    {
        var shares = new Shares(table.VariantCount, ranks.Size);
        var request = new Request(RequestKind.CountAlleles, new Message().Add(new Recipient(threads ?? 0)))
        {
            Parts = shares.Parts((rank, part) => ShareFiles.Write(table.Slice(shares.Variants(rank)), part)),
            Sizes = (0, shares.RemoteCount),
        };
        var counts = new VariantCounts[table.VariantCount];
        MessageReader[] replies = ranks.Ask(
            request, workers, () => VariantCounts.Count(table.Slice(shares.Variants(0)), workers).CopyTo(counts, 0));
        for (int rank = 1; rank < ranks.Size; rank++)
            replies[rank].ReadAll<VariantCounts>().CopyTo(counts.AsSpan(shares.Start(rank)));
        return counts;
    }
}
