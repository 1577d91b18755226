using Microsoft.ML.UniLasso.Columns;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>What only tests change.</summary>
internal sealed record MpiSettings
{
    /// <summary>How long to wait for the other ranks. MPI itself would wait for ever.</summary>
    public TimeSpan StartTimeout { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>What one scatter or gather carries for all ranks together. MPI counts bytes in an int.</summary>
    public int MostRoundBytes { get; init; } = 1 << 26;

    /// <summary>
    /// The least work of the solver, for each thread of rank 0, that is worth a request: about half a millisecond.
    /// </summary>
    public long LeastSharedProducts { get; init; } = 1 << 24;

    /// <summary>The fewest columns of other ranks, for each thread, that outweigh the sending of a vector.</summary>
    public int LeastSharedColumns { get; init; } = 64;

    /// <summary>Messages hold values as they lie in memory, so all ranks must run the same code.</summary>
    public int Build { get; init; } = typeof(MpiSettings).Module.ModuleVersionId.GetHashCode()
        ^ typeof(ColumnStore).Module.ModuleVersionId.GetHashCode();
}
