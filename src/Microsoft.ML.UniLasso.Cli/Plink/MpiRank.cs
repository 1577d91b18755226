using Microsoft.ML.UniLasso.Genomics;
using Microsoft.ML.UniLasso.Genomics.Mpi;

namespace Microsoft.ML.UniLasso.Cli.Plink;

/// <summary>
/// What --mpi does before the command line is parsed, so that even a mistake in that is reported once. Only rank 0
/// prints, and its exit code is the job's: a launcher may kill it before it has printed, if another rank fails first.
/// </summary>
internal static class MpiRank
{
    public const string Flag = "--mpi";

    public static bool IsWanted(string[] args) =>
        args.Contains(Flag) && !args.Any(arg => arg is "--help" or "-h" or "-?");

    /// <summary>
    /// Open MPI gives each rank a terminal even where the job's output goes to a file, which .NET would then fill with
    /// control codes. Call this before any output. It returns whether the terminal is such a one.
    /// </summary>
    public static bool IgnoreFalseTerminal()
    {
        if (Launcher.IsForOpenMpi)
            Environment.SetEnvironmentVariable("TERM", "dumb");
        return Launcher.IsForOpenMpi;
    }

    /// <summary>On rank 0, the session. On another rank, null, once it has served until rank 0 ended.</summary>
    public static MpiSession? StartOrServe(CancellationToken cancellation)
    {
        MpiSession mpi;
        try
        {
            mpi = MpiSession.Start(cancellation);
        }
        catch (Exception) when (Launcher.Rank > 0)
        {
            // Rank 0 meets the same fault, or says that a rank did not come.
            return null;
        }
        catch (OperationCanceledException)
        {
            throw new ToolException(
                "Stopped before all ranks had started MPI. If you did not stop it, check that every node runs the same "
                + "command and can load the MPI library.",
                ExitCode.Cancelled);
        }

        if (mpi.IsRoot)
            return mpi;
        mpi.Serve();
        return null;
    }

    /// <summary>Once MPICH's mpiexec has passed on a signal, it exits with 0 unless a rank aborts.</summary>
    public static void KeepCodeAfterSignal(MpiSession? mpi, ExitCode code)
    {
        if (mpi is not null && Launcher.IsForMpich)
            mpi.Ranks.AbortCode = (int)code;
    }

    /// <summary>For a fit without --mpi.</summary>
    public static void WarnIfOneOfSeveral(Feedback feedback)
    {
        if (Launcher.Size > 1 && Launcher.Rank == 0)
            feedback.Warn(
                $"{Launcher.Size} processes were started, and each fits on its own. To share one fit, add {Flag}.");
    }
}
