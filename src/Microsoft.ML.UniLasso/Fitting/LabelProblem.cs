using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// One label to be learned from the data: the parts of a fit that its stages, folds and resamples share.
/// </summary>
/// <param name="Data">The rows.</param>
/// <param name="AllRows">The label in every one of them, with the folds or the validation set.</param>
/// <param name="Settings">How features become columns.</param>
/// <param name="Metric">The error that chooses λ.</param>
/// <param name="Context">The threads and memory.</param>
internal sealed record LabelProblem(
    TrainingData Data, Response AllRows, DesignSettings Settings, CrossValidationMetric Metric, FitContext Context)
{
    // What the designs of several refits may hold at once.
    private const long MostRefitBytes = 1 << 28;

    public FeatureMatrix Features => Data.Features;

    /// <summary>The rows that the model is fitted to.</summary>
    public Response Response { get; } = AllRows.WithoutValidationSet();

    public bool IsSurvival => Context.Request.Family == UniLassoFamily.Cox;

    /// <summary>About what a running fit holds beside its columns.</summary>
    public long RowBytes => 128L * Features.PaddedRows;

    private long DesignBytes => Features is IDesignSource source ? source.DesignBytes : Features.Bytes;

    /// <summary>Stage 1. See <see cref="DesignBuilder.Build"/>.</summary>
    public Design BuildDesign(Response response, bool mayOverwrite, Workers workers, Action<int>? onFeatures = null) =>
        DesignBuilder.Build(
            Features, new DesignRequest(Features, response, Settings, Context), mayOverwrite, workers, onFeatures);

    public bool HasRoomForDesigns(int count) =>
        DesignBytes * count <= Math.Min(MostRefitBytes, Context.Memory.Budget / 4);

    /// <summary>Each refit holds its own columns, so they run side by side only where those are small.</summary>
    public void ForEachRefit(int count, Action<int, Workers> refit)
    {
        Workers workers = Context.Workers, sideBySide = workers.Holding(DesignBytes + RowBytes, DesignBytes);
        if (HasRoomForDesigns(sideBySide.Threads))
            sideBySide.For(count, index => refit(index, workers.Serial));
        else
            workers.Serial.For(count, index => refit(index, workers));
    }

    /// <summary>
    /// The size of an error, against which a change in it is judged. A partial likelihood includes a constant that
    /// grows with the risk sets, but its deviance per event changes as a relative squared error does.
    /// </summary>
    public double SizeOf(double error) => IsSurvival && Metric == CrossValidationMetric.Deviance ? 1 : error;
}
