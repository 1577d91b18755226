using System.Collections.Concurrent;
using Microsoft.ML.UniLasso.Numerics;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>
/// The one thread of a rank that calls MPI. On rank 0, any thread may queue a request and work on rank 0's own share
/// meanwhile.
/// </summary>
internal sealed class MpiThread : IDisposable
{
    private const int CancelCheckMilliseconds = 20, OutputMilliseconds = 200, QuietMilliseconds = 50;

    // Past this, a rank must have died. A process that exits without finishing MPI makes the launcher end the rest.
    private static readonly TimeSpan s_endTimeout = TimeSpan.FromSeconds(30);
    private static int s_starts;

    private readonly RequestQueue _requests = new();
    private readonly Thread _thread;
    private int _lastId, _isDisposed;

    /// <param name="settings">Limits.</param>
    /// <param name="cancellation">Stops the wait for the other ranks, and on a serving rank all work.</param>
    public MpiThread(MpiSettings settings, CancellationToken cancellation)
    {
        Settings = settings;
        MpiLibrary mpi = MpiLibrary.Load();
        if (Interlocked.Increment(ref s_starts) > 1)
            throw new InvalidOperationException("MPI can be started only once in a process. Keep the first session.");

        var started = new TaskCompletionSource<(int Rank, int Size, string? Fault)>();
        _thread = new Thread(() => Run(mpi, started, cancellation)) { IsBackground = true, Name = "MPI" };
        _thread.UnsafeStart();
        if (!started.Task.Wait(settings.StartTimeout, cancellation))
        {
            throw new TimeoutException(
                Invariant($"Not all ranks started MPI within {settings.StartTimeout.TotalSeconds:F0} seconds. ")
                + $"Check that every node runs the same command, and can load {mpi.Name}.");
        }

        (Rank, Size, string? fault) = started.Task.Result;
        if (fault is not null)
        {
            Dispose();
            throw new InvalidOperationException(fault);
        }
    }

    public int Rank { get; }

    public int Size { get; }

    public MpiSettings Settings { get; }

    /// <inheritdoc cref="RequestQueue.IsIdle"/>
    public bool AreIdle => _requests.IsIdle;

    /// <summary>On rank 0: if set, <see cref="Dispose"/> aborts the job with this code, and never returns.</summary>
    public int? AbortCode { get; set; }

    public ConcurrentDictionary<RequestKind, Traffic> Traffic { get; } = [];

    /// <summary>A number for something that the other ranks will keep.</summary>
    public int NewId() => Interlocked.Increment(ref _lastId);

    /// <summary>Returns the other ranks' replies, by rank, or throws the first of their failures.</summary>
    /// <param name="request">What they are to do.</param>
    /// <param name="workers">For cancellation.</param>
    /// <param name="ownWork">What rank 0 does meanwhile.</param>
    public MessageReader[] Ask(Request request, Workers workers, Action? ownWork = null)
    {
        if (!_requests.TryAdd(request))
            throw new ObjectDisposedException(nameof(MpiSession), "Dispose the session only after the last fit.");
        try
        {
            ownWork?.Invoke();
            _requests.Await(request);
            while (!request.Replies.Task.Wait(CancelCheckMilliseconds))
                workers.ThrowIfCanceled();
        }
        catch
        {
            request.IsAbandoned = true;
            _requests.Await(request);
            throw;
        }

        MessageReader[] replies = Array.ConvertAll(request.Replies.Task.Result, bytes => new MessageReader(bytes));
        for (int rank = 1; rank < Size; rank++)
            ThrowIfFailed(rank, replies[rank]);
        return replies;
    }

    /// <summary>Queues a request whose replies nobody wants. It does nothing once the other ranks have ended.</summary>
    public void Tell(Request request)
    {
        request.IsAwaited = true;
        _requests.TryAdd(request);
    }

    public void WaitForEnd() => _thread.Join();

    /// <summary>On rank 0, ends the other ranks. On those, waits for that.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) == 1)
            return;
        _requests.Close();
        _thread.Join(Rank == 0 ? s_endTimeout : Timeout.InfiniteTimeSpan);
    }

    private static void ThrowIfFailed(int rank, MessageReader reply)
    {
        ReplyStatus status = reply.Read<ReplyStatus>();
        if (status == ReplyStatus.Done)
            return;
        string message = Invariant($"Rank {rank} {new string(reply.ReadAll<char>())}");
        throw status switch
        {
            ReplyStatus.Canceled => new OperationCanceledException(message),
            ReplyStatus.BadFile => new IOException(message),
            _ => new InvalidOperationException(message),
        };
    }

    /// <summary>Why these ranks cannot work together; null if they can. All of them find the same.</summary>
    private static string? FindFault(Collectives ranks, string library, int build)
    {
        // Under another library's launcher, each process would be rank 0 of its own job, and all would write.
        if (ranks.Size == 1 && (Launcher.Size > 1 || Launcher.Rank > 0))
        {
            return $"Several processes were started, but {library} sees only one. Use the mpiexec of that library, "
                + "or srun with --mpi=pmi2 for MPICH and --mpi=pmix for Open MPI.";
        }

        int[] builds = ranks.AllGather(build);
        int other = Array.FindIndex(builds, each => each != builds[0]);
        return other < 0
            ? null
            : Invariant($"Rank {other} runs another build of UniLasso than rank 0. Install the same on every node.");
    }

    private void Run(MpiLibrary mpi, TaskCompletionSource<(int, int, string?)> started, CancellationToken cancellation)
    {
        mpi.Start();
        var ranks = new Collectives(mpi, Settings.MostRoundBytes);
        var loop = new RequestLoop(ranks, new StopSignal(mpi));
        started.SetResult((ranks.Rank, ranks.Size, FindFault(ranks, mpi.Name, Settings.Build)));
        if (ranks.Rank == 0)
            loop.Drive(_requests, Traffic);
        else
            loop.Serve(cancellation);
        if (AbortCode is { } code)
        {
            // Otherwise the launcher could end before it has passed on what was printed.
            Thread.Sleep(OutputMilliseconds);
            mpi.Abort(code);
        }

        // Over TCP, MPICH 4.0 deadlocks if one rank starts to finish while another still answers messages.
        ranks.AllGather(0);
        Thread.Sleep(QuietMilliseconds);
        mpi.Finish();
    }
}
