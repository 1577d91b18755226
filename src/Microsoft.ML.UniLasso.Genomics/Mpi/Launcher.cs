using System.Globalization;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>What mpiexec or srun says in the environment, which can be read before MPI is loaded.</summary>
internal static class Launcher
{
    /// <summary>0 where there is no launcher.</summary>
    public static int Rank => Number("OMPI_COMM_WORLD_RANK") ?? Number("PMI_RANK") ?? Number("PMIX_RANK")
        ?? Number("PMI_ID") ?? (Number("SLURM_STEP_NUM_TASKS") > 1 ? Number("SLURM_PROCID") : null) ?? 0;

    /// <summary>The processes that it started; 1 where it does not say.</summary>
    public static int Size =>
        Number("OMPI_COMM_WORLD_SIZE") ?? Number("PMI_SIZE") ?? Number("SLURM_STEP_NUM_TASKS") ?? 1;

    /// <summary>MPICH's mpiexec, or srun --mpi=pmi2.</summary>
    public static bool IsForMpich => !IsSet("OMPI_COMM_WORLD_RANK") && (IsSet("PMI_RANK") || IsSet("PMI_ID"));

    /// <summary>Open MPI's mpiexec, or srun --mpi=pmix.</summary>
    public static bool IsForOpenMpi => !IsForMpich && (IsSet("OMPI_COMM_WORLD_RANK") || IsSet("PMIX_RANK"));

    private static bool IsSet(string variable) => Number(variable) is not null;

    private static int? Number(string variable) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), CultureInfo.InvariantCulture, out int number)
            ? number
            : null;
}
