using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>The threads, memory and progress reporting of one call to Fit.</summary>
internal sealed class FitContext
{
    private const int ReportsPerStage = 100;

    private readonly object _progressLock = new();

    public FitContext(TrainingRequest request)
    {
        Request = request;
        Memory = new ColumnMemory(Options.MemoryBudget, request.TempFolder);
        CancellationToken token = Options.CancellationToken;
        Workers = new Workers(Options.NumberOfThreads ?? Environment.ProcessorCount, () =>
        {
            token.ThrowIfCancellationRequested();
            if (request.IsCanceled?.Invoke() == true)
                throw new OperationCanceledException("The MLContext was cancelled.");
        });
    }

    public TrainingRequest Request { get; }

    public UniLassoOptions Options => Request.Options;

    public ColumnMemory Memory { get; }

    public Workers Workers { get; }

    public void Report(UniLassoStage stage, long completed, long? total) =>
        Options.Progress?.Report(new UniLassoProgress(stage, completed, total));

    /// <summary>
    /// Starts a stage. Any thread may call the result with the units of work that it has just done, or with more to end
    /// the stage.
    /// </summary>
    public Action<int> Begin(UniLassoStage stage, long total)
    {
        if (Options.Progress is null)
            return _ => { };

        Report(stage, 0, total);
        long completed = 0;
        return units =>
        {
            lock (_progressLock)
            {
                long before = completed;
                completed = Math.Min(completed + units, total);
                if (completed * ReportsPerStage / total > before * ReportsPerStage / total)
                    Report(stage, completed, total);
            }
        };
    }
}
