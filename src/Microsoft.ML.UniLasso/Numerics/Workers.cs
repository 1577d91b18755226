using System.Runtime.ExceptionServices;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>The threads of one fit, and its way of being cancelled. Work is never split by thread count, so results do not depend on it.</summary>
internal sealed class Workers(int threads, Action throwIfCanceled)
{
    public int Threads => threads;

    /// <summary>For work that already runs on one of these threads.</summary>
    public Workers Serial => threads == 1 ? this : new Workers(1, throwIfCanceled);

    public void ThrowIfCanceled() => throwIfCanceled();

    public void For(int count, Action<int> body) => For(count, () => body, (run, item) => run(item));

    /// <summary>Starts the items in order. Each thread has its own scratch.</summary>
    public void For<TScratch>(int count, Func<TScratch> createScratch, Action<TScratch, int> body)
    {
        int next = -1;
        ExceptionDispatchInfo? failure = null;
        int used = Math.Min(threads, count);
        if (used == 1)
            Work(0);
        else if (used > 1)
            Parallel.For(0, used, Work);
        failure?.Throw();

        void Work(int thread)
        {
            try
            {
                TScratch scratch = createScratch();
                for (int item; Volatile.Read(ref failure) is null && (item = Interlocked.Increment(ref next)) < count;)
                {
                    throwIfCanceled();
                    body(scratch, item);
                }
            }
            catch (Exception error)
            {
                // The caller gets the cause itself, not an AggregateException.
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }
    }
}
