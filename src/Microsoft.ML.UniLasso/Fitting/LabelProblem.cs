using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>One label to be learned from the data: the parts of a fit that its stages, folds and resamples share.</summary>
internal sealed record LabelProblem(TrainingData Data, Response Response, DesignSettings Settings, CrossValidationMetric Metric, FitContext Context)
{
    public FeatureMatrix Features => Data.Features;

    /// <summary>Stage 1 on all rows. See <see cref="DesignBuilder.Build"/>.</summary>
    public Design BuildDesign(DesignSettings settings, bool mayOverwrite, Action<int>? onFeatures = null) =>
        Designer(Response.Weights, settings).Build(Context.Memory, mayOverwrite, Context.Workers, onFeatures);

    /// <summary>Both stages again, on other weights and without folds.</summary>
    public FittedPath Refit(double[] weights, double[] lambdas, Workers workers)
    {
        using Design design = Designer(weights, Settings).Build(Context.Memory, mayOverwrite: false, workers);
        return StageTwo.Refit(this, design, new Response(Response.Family, weights, Folds.None), lambdas, workers);
    }

    /// <summary>Each refit holds its own columns, so they run side by side only where those are small.</summary>
    public void ForEachRefit(int count, Action<int, Workers> refit)
    {
        const long MostBytes = 1 << 28;
        Workers workers = Context.Workers;
        bool fitsSideBySide = Features.Bytes * workers.Threads <= Math.Min(MostBytes, Context.Memory.Budget / 4);
        (fitsSideBySide ? workers : workers.Serial).For(count, index => refit(index, fitsSideBySide ? workers.Serial : workers));
    }

    private DesignBuilder Designer(double[] weights, DesignSettings settings) => new(Features, Response.Family, weights, settings, Context.Options);
}
