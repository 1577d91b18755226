namespace Microsoft.ML.UniLasso;

/// <summary>All that differs by loss, bound to one set of labels. Row arrays are padded; weights sum to 1, and may be 0.</summary>
internal abstract class Family
{
    public static Family Create(UniLassoFamily kind, double[] labels, bool[] events) => kind switch
    {
        UniLassoFamily.Gaussian => new Gaussian(labels),
        UniLassoFamily.Binomial => new Binomial(labels),
        UniLassoFamily.Poisson => new Poisson(labels),
        _ => new Cox(labels, events),
    };

    /// <param name="weights">The rows' weights.</param>
    /// <param name="steps">The Newton steps of each fit; null for the family's default.</param>
    /// <param name="ridge">Added to each slope's curvature.</param>
    /// <param name="isSparse">Whether the features are stored sparsely.</param>
    public abstract StageOne CreateStageOne(double[] weights, int? steps, double ridge, bool isSparse);

    public abstract Loss CreateLoss(double[] weights, double[]? offsets);

    public abstract FoldScorer CreateScorer(Folds folds, int fold, double[] weights, CrossValidationMetric metric);
}

/// <summary>The held-out error of one fold.</summary>
/// <param name="Rows">The whole registers of rows whose scores it needs.</param>
/// <param name="Weight">Its weight in the mean over folds; 0 if the error is undefined.</param>
/// <param name="Error">Takes those rows' scores, which it may overwrite.</param>
internal sealed record FoldScorer(RowRange Rows, double Weight, Func<double[], double> Error);
