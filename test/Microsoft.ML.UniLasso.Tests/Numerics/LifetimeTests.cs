using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Native memory is neither left behind nor freed while it is in use.</summary>
public class LifetimeTests
{
    [Fact]
    public void AnInterruptedCallerWaitsForItsWorkers()
    {
        using var started = new ManualResetEventSlim();
        Thread caller = Thread.CurrentThread;
        bool helperEnded = false;
        Assert.Throws<ThreadInterruptedException>(() => new Workers(2, () => { }).For(2, _ =>
        {
            if (Thread.CurrentThread == caller)
            {
                Assert.True(started.Wait(TimeSpan.FromMinutes(1)));
                return;
            }

            started.Set();
            Thread.Sleep(50);
            caller.Interrupt();
            Thread.Sleep(100);
            helperEnded = true;
        }));
        Assert.True(helperEnded);
    }

    [Theory]
    [InlineData(UniLassoStage.UnivariateFits)]
    [InlineData(UniLassoStage.Path)]
    public void AnInterruptedFitThrows(UniLassoStage stage)
    {
        Dataset data = Draw.Data(UniLassoFamily.Binomial, 300, 400, seed: 1);
        Exception? error = null;
        var thread = new Thread(() => error = Record.Exception(() => data.Fit(options =>
            (options.NumberOfThreads, options.Progress) = (4, new Interrupter(Thread.CurrentThread, stage)))));
        thread.Start();
        thread.Join();
        Assert.IsType<ThreadInterruptedException>(error);
    }

    [Fact]
    public void AScopeFreesWhatAnExceptionLeftOnAnyThread()
    {
        using var outside = new NativeBuffer(8);
        var made = new Block?[8];
        using (new BlockScope())
        {
            Assert.Throws<TimeoutException>(() => new Workers(2, () => { }).For(made.Length, k =>
            {
                made[k] = new NativeBuffer(8);
                new NativeBuffer(8).Dispose();
                Thread.Sleep(2);
                if (k == made.Length - 1)
                    throw new TimeoutException();
            }));
            Assert.All(made, block => Assert.False(block!.IsFreed));
        }

        Assert.All(made, block => Assert.True(block!.IsFreed));
        Assert.False(outside.IsFreed);
    }

    [Fact]
    public unsafe void RecycledBlocksAreLentOnceAtATimeAndThenFreed()
    {
        var memory = new ColumnMemory(budget: 2000, tempFolder: null);
        memory.Recycling(() =>
        {
            Block first = memory.Allocate(1000);
            nint address = (nint)first.Pointer;
            first.Dispose();
            using Block again = memory.Allocate(1000), other = memory.Allocate(1000);
            Assert.Equal(address, (nint)again.Pointer);
            Assert.NotEqual(address, (nint)other.Pointer);
        });

        // It would go to a file if the spares still counted against the budget.
        using Block all = memory.Allocate(2000);
        Assert.IsType<NativeBuffer>(all);
    }

    // The warm-up thread swallows its faults, so only this would show that it had stopped compiling the solver.
    [Theory]
    [InlineData(UniLassoFamily.Gaussian, UniLassoMethod.UniLasso)]
    [InlineData(UniLassoFamily.Binomial, UniLassoMethod.Lasso)]
    [InlineData(UniLassoFamily.Poisson, UniLassoMethod.UniReg)]
    [InlineData(UniLassoFamily.Cox, UniLassoMethod.UniLasso)]
    public void TheWarmUpFitsAModel(UniLassoFamily family, UniLassoMethod method)
    {
        var request = new TrainingRequest(family, method, new UniLassoRegressionTrainer.Options(), "Label");
        Assert.NotEmpty(WarmUp.FitTinyProblem(request).Path[^1].Coefficients);
    }

#if DEBUG
    // The test host turns a failed assertion into an exception.
    [Fact]
    public unsafe void BrokenRulesFailAnAssertion()
    {
        using var scratch = new RowScratch(32);
        RowVector vector = scratch.Rent();
        AssertFails("not padded", () => VectorKernels.Dot(new double[5], new double[5]));
        AssertFails("not padded", () => vector.Lanes(new RowRange(3, 16)));
        AssertFails("cache line", () => _ = new RowVector(vector.Pointer + 1, 16));
        AssertFails("outside", () => MatrixKernels.Correlate([vector], [vector], new RowRange(0, 48), new double[1]));
        scratch.Dispose();
        AssertFails("freed", () => MatrixKernels.Dot(vector, vector));

        static void AssertFails(string words, Action action) =>
            Assert.Contains(words, Assert.ThrowsAny<Exception>(action).Message, StringComparison.Ordinal);
    }
#endif

    private sealed class Interrupter(Thread thread, UniLassoStage stage) : IProgress<UniLassoProgress>
    {
        private int _reports;

        public void Report(UniLassoProgress value)
        {
            if (value.Stage == stage && Interlocked.Increment(ref _reports) == 2)
                thread.Interrupt();
        }
    }
}
