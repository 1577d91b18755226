using System.Runtime.ExceptionServices;

namespace Microsoft.ML.UniLasso.Numerics;

/// <summary>
/// The threads of one fit, and its way of being cancelled. Work is never split by the number of threads, so results do
/// not depend on it.
/// </summary>
internal sealed class Workers(int threads, Action throwIfCanceled)
{
    // What the threads' own memory may come to, however small the data.
    private const long LeastScratchBytes = 1 << 26;

    private static readonly ManualResetEvent s_neverSet = new(initialState: false);

    public int Threads => threads;

    /// <summary>For work that already runs on one of these threads.</summary>
    public Workers Serial => threads == 1 ? this : new Workers(1, throwIfCanceled);

    public void ThrowIfCanceled() => throwIfCanceled();

    /// <summary>
    /// For work in which each thread holds <paramref name="bytesEach"/>: two threads, and more while together they hold
    /// no more than the data does.
    /// </summary>
    public Workers Holding(long bytesEach, long dataBytes)
    {
        long most = Math.Max(Math.Max(dataBytes, LeastScratchBytes) / Math.Max(bytesEach, 1), 2);
        return most >= threads ? this : new Workers((int)most, throwIfCanceled);
    }

    /// <summary>
    /// Starts the items in order. It returns, or throws the first failure, only once every thread has stopped. That
    /// holds for <see cref="Thread.Interrupt"/> too, so the caller may always free what the threads were using.
    /// </summary>
    public void For(int count, Action<int> body) => Run(count, () => body);

    /// <summary>The same, where each thread has its own scratch.</summary>
    public void For<TScratch>(int count, Func<TScratch> createScratch, Action<TScratch, int> body) => Run(count, () =>
    {
        TScratch scratch = createScratch();
        return item => body(scratch, item);
    });

    private void Run(int count, Func<Action<int>> createBody)
    {
        // Only a wait notices Thread.Interrupt, and a fit might otherwise never wait.
        s_neverSet.WaitOne(0);
        new Loop(count, createBody, throwIfCanceled).Run(Math.Min(threads, count) - 1);
    }

    private sealed class Loop(int count, Func<Action<int>> createBody, Action throwIfCanceled)
    {
        // Most helpers finish within a moment of the caller, which is less time than falling asleep takes.
        private const int Spins = 200;

        private readonly object _gate = new();
        private int _next = -1, _runningHelpers;
        private ExceptionDispatchInfo? _failure;

        public void Run(int helpers)
        {
            Work(helpers);

            // A helper that starts after this finds no item to take, so it need not be waited for.
            for (int spin = 0; spin < Spins && Volatile.Read(ref _runningHelpers) > 0; spin++)
                Thread.SpinWait(10);
            while (Volatile.Read(ref _runningHelpers) > 0)
                Sleep();
            _failure?.Throw();
        }

        private void Work(int helpers)
        {
            try
            {
                for (int helper = 0; helper < helpers; helper++)
                    ThreadPool.QueueUserWorkItem(Help);
                Action<int>? body = null;
                for (int item = Take(); item < count; item = Take())
                {
                    throwIfCanceled();
                    body ??= createBody();
                    body(item);
                }
            }
            catch (Exception error)
            {
                Fail(error);
            }
        }

        private int Take() => Volatile.Read(ref _failure) is null ? Interlocked.Increment(ref _next) : count;

        private void Fail(Exception error) =>
            Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(error), null);

        private void Help(object? unused)
        {
            Interlocked.Increment(ref _runningHelpers);
            Work(helpers: 0);
            Interlocked.Decrement(ref _runningHelpers);
            lock (_gate)
                Monitor.Pulse(_gate);
        }

        private void Sleep()
        {
            try
            {
                lock (_gate)
                {
                    if (Volatile.Read(ref _runningHelpers) > 0)
                        Monitor.Wait(_gate);
                }
            }
            catch (ThreadInterruptedException error)
            {
                Fail(error);
            }
        }
    }
}
