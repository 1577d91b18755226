using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>Rows with the scores of models that were not fitted to them. Scores are on the link scale.</summary>
/// <param name="Family">What the labels and scores mean.</param>
/// <param name="Labels">The label, 0 or 1 for a class, or the time. Its length is the number of rows.</param>
/// <param name="Weights">On any scale, unless they are counts. A row of weight 0 is absent.</param>
/// <param name="Scores">The model's.</param>
/// <param name="FeaturelessScores">Those of the intercept and the offset alone.</param>
internal sealed record ScoredRows(
    UniLassoFamily Family, double[] Labels, double[] Weights, double[] Scores, double[] FeaturelessScores)
{
    /// <summary>The scores of the intercept, the offset and the covariates; null without covariates.</summary>
    public double[]? CovariateScores { get; init; }

    /// <summary>The model's scores for all that orders the rows: pairs, curves and bins.</summary>
    public double[] RankingScores => OtherRankingScores ?? Scores;

    /// <summary>The offset, which all three scores include.</summary>
    public double[]? Offsets { get; init; }

    /// <summary>The fold that held each row out, from 0; null for new rows, which one model scored.</summary>
    public int[]? Folds { get; init; }

    /// <summary>Whether a weight is the number of rows that its row stands for.</summary>
    public bool WeightsAreCounts { get; init; }

    /// <summary>A classifier's own probabilities, NaN if it gives none. By default, its scores are log-odds.</summary>
    public double[]? Probabilities { get; init; }

    /// <summary>A binary classifier's own labels. By default, true where its score is above 0.</summary>
    public bool[]? PredictedLabels { get; init; }

    /// <summary>The number of rows that could not be scored, and are not among these.</summary>
    public long SkippedRowCount { get; init; }

    public bool[]? Events { get; init; }

    /// <summary>Survival only: each row's stratum, from 0.</summary>
    public int[]? Strata { get; init; }

    /// <summary>Survival only: a row is at risk after this time.</summary>
    public double[]? EntryTimes { get; init; }

    public SurvivalOutcomes Survival => new(Labels, Events!) { Strata = Strata, Entries = EntryTimes };

    public int Length => Labels.Length;

    public int FoldCount => Folds is null ? 0 : Folds.Max() + 1;

    private double[]? OtherRankingScores { get; init; }

    /// <summary>The same rows with other <see cref="RankingScores"/>; null leaves them the model's scores.</summary>
    public ScoredRows OrderedBy(double[]? scores) => this with { OtherRankingScores = scores };

    /// <summary>The number of rows that a row stands for.</summary>
    public double Size(int row) => WeightsAreCounts || Weights[row] == 0 ? Weights[row] : 1;

    /// <summary>The number of rows that the chosen ones, by default all, stand for.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public long Count(Func<int, bool>? isChosen = null)
    {
        double count = 0;
        for (int row = 0; row < Length; row++)
            count += isChosen is null || isChosen(row) ? Size(row) : 0;
        return (long)Math.Round(count);
    }

    public ReadOnlySpan<double> RowWeights => Weights.AsSpan(0, Length);

    /// <summary>The weighted mean of a value.</summary>
    public double Mean(Func<int, double> value) => Metrics.Mean(RowWeights, value);

    /// <summary>Measures the model, the featureless model and the covariates alone, each from its scores.</summary>
    public AccuracyFigure[] Figures(ComparisonMetric[] metrics, double[] ofModel, Func<double[], double[]> measure) =>
        Metrics.Figures(
            metrics, ofModel, measure(FeaturelessScores), CovariateScores is null ? null : measure(CovariateScores));
}
