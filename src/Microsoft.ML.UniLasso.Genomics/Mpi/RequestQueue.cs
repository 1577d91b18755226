namespace Microsoft.ML.UniLasso.Genomics.Mpi;

/// <summary>
/// Rank 0's requests, from any threads to the one that calls MPI. It gives the collectives one order, however the
/// folds' threads happen to run.
/// </summary>
internal sealed class RequestQueue
{
    private readonly Queue<Request> _waiting = [];
    private volatile bool _isIdle;
    private bool _isClosed;

    /// <summary>Whether the other ranks had nothing to do a moment ago.</summary>
    public bool IsIdle => _isIdle;

    /// <summary>False if the queue is closed.</summary>
    public bool TryAdd(Request request)
    {
        lock (_waiting)
        {
            if (_isClosed)
                return false;
            _waiting.Enqueue(request);
            _isIdle = false;
            Monitor.Pulse(_waiting);
            return true;
        }
    }

    /// <summary>Waits for the next request. Null once there will be none.</summary>
    public Request? Take()
    {
        lock (_waiting)
        {
            while (_waiting.Count == 0 && !_isClosed)
                Monitor.Wait(_waiting);
            return _waiting.TryDequeue(out Request? request) ? request : null;
        }
    }

    /// <summary>Notes that a request's caller has nothing more to do than wait.</summary>
    public void Await(Request request)
    {
        lock (_waiting)
        {
            request.IsAwaited = true;
            Monitor.Pulse(_waiting);
        }
    }

    /// <summary>Until the replies hold somebody up, polling for them would only take time from rank 0's work.</summary>
    public void SleepUntilNeeded(Request request)
    {
        lock (_waiting)
        {
            while (!request.IsAwaited && _waiting.Count == 0 && !_isClosed)
                Monitor.Wait(_waiting);
        }
    }

    public void Complete(Request request, Memory<byte>[] replies)
    {
        lock (_waiting)
            _isIdle = _waiting.Count == 0;
        request.Replies.SetResult(replies);
    }

    public void Close()
    {
        lock (_waiting)
        {
            _isClosed = true;
            Monitor.Pulse(_waiting);
        }
    }
}
