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

    public FeatureMatrix Features { get; private init; } = Data.Features;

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

    /// <summary>
    /// After stage 1, the problem for refits: without the sparse features that it left out, such as words seen once.
    /// The map's slots are the features of this problem.
    /// </summary>
    public (LabelProblem Problem, SlotMap Kept) WithoutLeftOut()
    {
        if (Features is not SparseFeatures sparse)
            return (this, new SlotMap(Features.FeatureCount));
        FeatureSummary summary = Settings.FullData!;
        HashSet<int> named = [.. Settings.Roles.NamedSlots];
        int[] usable = summary.Where(feature => !summary.IsLeftOut(feature) || named.Contains(feature));
        var kept = SlotMap.Keeping(sparse.FeatureCount, usable);
        DesignSettings settings = Settings.ByFeature(kept) with { FullData = summary.StatusesOf(usable) };
        return (this with { Features = sparse.Pick(usable), Settings = settings }, kept);
    }

    public bool HasRoomForDesigns(int count) =>
        DesignBytes * count <= Math.Min(MostRefitBytes, Context.Memory.Budget / 4);

    /// <summary>Each refit holds its own columns, so they run side by side only where those are small.</summary>
    public void ForEachRefit(int count, Action<int, Workers> refit)
    {
        Workers workers = Context.Workers, sideBySide = workers.Holding(DesignBytes + RowBytes, DesignBytes);
        if (HasRoomForDesigns(sideBySide.Threads))
            Context.Memory.Recycling(() => sideBySide.For(count, index => refit(index, workers.Serial)));
        else
            Context.Memory.Recycling(() => workers.Serial.For(count, index => refit(index, workers)));
    }

    /// <summary>
    /// The size of an error, against which a change in it is judged. A partial likelihood includes a constant that
    /// grows with the risk sets, but its deviance per event changes as a relative squared error does.
    /// </summary>
    public double SizeOf(double error) => IsSurvival && Metric == CrossValidationMetric.Deviance ? 1 : error;
}
