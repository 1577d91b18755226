using Microsoft.ML.UniLasso.Columns;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>Gives each rank an equal run of the variants, and rank 0 the first.</summary>
/// <param name="variantCount">The variants.</param>
/// <param name="rankCount">The ranks.</param>
/// <param name="firstSlot">The number of the first variant, which for a fit is that of its covariates.</param>
internal sealed class Shares(int variantCount, int rankCount, int firstSlot = 0)
{
    /// <summary>The variants that rank 0 does not hold.</summary>
    public int RemoteCount => Start(rankCount) - Start(1);

    /// <summary>The slot of a rank's first variant.</summary>
    public int Start(int rank) => firstSlot + (int)((long)variantCount * rank / rankCount);

    /// <summary>The rank that holds a variant's slot.</summary>
    public int RankOf(int slot) => (int)(((slot - firstSlot + 1L) * rankCount - 1) / variantCount);

    /// <summary>A rank's variants, counted without the covariates.</summary>
    public Range Variants(int rank) => (Start(rank) - firstSlot)..(Start(rank + 1) - firstSlot);

    /// <summary>Those of some ascending slots that a rank holds. Rank 0's include the covariates.</summary>
    public ReadOnlySpan<int> Among(ReadOnlySpan<int> slots, int rank) =>
        KktPass.Between(slots, rank == 0 ? 0 : Start(rank), Start(rank + 1));

    /// <summary>A message for each rank but 0.</summary>
    public Message[] Parts(Action<int, Message> write)
    {
        Message[] parts = [.. Enumerable.Range(0, rankCount).Select(_ => new Message())];
        for (int rank = 1; rank < rankCount; rank++)
            write(rank, parts[rank]);
        return parts;
    }
}
