using Microsoft.ML.UniLasso.Columns;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>What only tests change.</summary>
internal sealed record MpiSettings
{
    /// <summary>How long to wait for the other ranks. MPI itself would wait for ever for one that never comes.</summary>
    public TimeSpan StartTimeout { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>What one scatter or gather carries for all ranks together. MPI counts bytes in an int.</summary>
    public int MostRoundBytes { get; init; } = 1 << 26;

    /// <summary>Messages hold values as they lie in memory, so all ranks must run the same code.</summary>
    public int Build { get; init; } = typeof(MpiSettings).Module.ModuleVersionId.GetHashCode()
        ^ typeof(ColumnStore).Module.ModuleVersionId.GetHashCode();
}
