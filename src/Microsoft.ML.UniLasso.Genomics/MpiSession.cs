using Microsoft.ML.UniLasso.Genomics.Mpi;

namespace Microsoft.ML.UniLasso.Genomics;

/// <summary>
/// This process's part in a job that mpiexec or srun started, with MPICH or Open MPI on Linux. Rank 0 loads, fits and
/// saves as a single process would, with <see cref="PlinkOptions.Mpi"/> set. The other ranks call <see cref="Serve"/>.
/// </summary>
/// <example>
/// <code>
/// using MpiSession mpi = MpiSession.Start();
/// if (!mpi.IsRoot)
/// {
///     mpi.Serve();
///     return;
/// }
///
/// PlinkData data = ml.Data.LoadFromPlink("chr*", new PlinkOptions { PhenotypeFile = "traits.txt", Mpi = mpi });
/// ITransformer model = ml.Regression.Trainers.UniLasso("height").Fit(data);
/// </code>
/// </example>
public sealed class MpiSession : IDisposable
{
    internal MpiSession(MpiThread ranks) => Ranks = ranks;

    /// <summary>The number of this process, from 0.</summary>
    public int Rank => Ranks.Rank;

    /// <summary>The number of processes. It is 1 if no launcher started this one.</summary>
    public int Size => Ranks.Size;

    /// <summary>Whether this is rank 0, which alone should load, fit, print and save.</summary>
    public bool IsRoot => Rank == 0;

    internal MpiThread Ranks { get; }

    /// <summary>
    /// Loads the MPI library that belongs to the launcher, or the one that <c>UNILASSO_MPI_LIBRARY</c> names, and waits
    /// for all ranks to do so. A process can do this once, and must not start MPI in any other way.
    /// </summary>
    /// <param name="cancellationToken">
    /// Stops the wait. On a serving rank it also stops all later work, so that rank 0's fit is cancelled.
    /// </param>
    /// <exception cref="DllNotFoundException">The library is missing.</exception>
    /// <exception cref="InvalidOperationException">
    /// It is not the launcher's, it was started before, or the ranks run different builds of this package.
    /// </exception>
    /// <exception cref="TimeoutException">Some rank did not get here within a minute.</exception>
    public static MpiSession Start(CancellationToken cancellationToken = default) =>
        new(new MpiThread(new MpiSettings(), cancellationToken));

    /// <summary>
    /// Works on this rank's share of the variants until rank 0 disposes its session. An error here is thrown on rank 0.
    /// </summary>
    /// <exception cref="InvalidOperationException">This is rank 0.</exception>
    public void Serve()
    {
        if (IsRoot)
            throw new InvalidOperationException("Rank 0 runs the fits. Call Serve only where IsRoot is false.");
        Ranks.WaitForEnd();
    }

    /// <summary>On rank 0, lets the other ranks end. On those, serves until then.</summary>
    public void Dispose() => Ranks.Dispose();
}
