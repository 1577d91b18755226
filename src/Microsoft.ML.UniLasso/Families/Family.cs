using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Families;

/// <summary>
/// All that differs by loss, bound to one set of labels. Row arrays are padded; weights sum to 1, and may be 0.
/// </summary>
internal abstract class Family
{
    /// <summary>
    /// The family for weights that are counts, given the weight of one counted row. Most losses are alike.
    /// </summary>
    public virtual Family WithUnitWeight(double? unitWeight) => this;

    public abstract StageOne CreateStageOne(double[] weights, StageOneSettings settings);

    public abstract Loss CreateLoss(double[] weights, double[]? offsets);

    public abstract FoldScorer CreateScorer(Folds folds, int fold, double[] weights, CrossValidationMetric metric);
}

/// <summary>The held-out error of one fold.</summary>
/// <param name="Rows">The whole registers of rows whose scores it needs.</param>
/// <param name="Weight">Its weight in the mean over folds; 0 if the error is undefined.</param>
/// <param name="Error">Takes those rows' scores, which it may overwrite.</param>
internal sealed record FoldScorer(RowRange Rows, double Weight, Func<double[], double> Error);
