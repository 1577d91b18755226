using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>The usable rows. They are stored by fold, or in survival by stratum and descending time; the double arrays are padded.</summary>
internal sealed class TrainingData : IDisposable
{
    public required FeatureMatrix Features { get; init; }

    public required FeatureNames Names { get; init; }

    /// <summary>The label as a number: 0 or 1, a count, a time, or a class index from 0.</summary>
    public required double[] Labels { get; init; }

    /// <summary>Survival only.</summary>
    public SurvivalOutcomes? Survival { get; init; }

    /// <summary>What the ids in <see cref="SurvivalOutcomes.Strata"/> stand for.</summary>
    public StrataColumn? Strata { get; init; }

    /// <summary>Empty outside survival.</summary>
    public bool[] Events => Survival?.Events ?? [];

    /// <summary>Positive in every row, and 0 in the padding. They sum to 1.</summary>
    public required double[] Weights { get; init; }

    public required Folds Folds { get; init; }

    /// <summary>Where each row stood among the usable rows of the input.</summary>
    public required int[] InputPositions { get; init; }

    /// <summary>Multiclass only: a name for every value of the key.</summary>
    public required string[] ClassNames { get; init; }

    public required long SkippedRowCount { get; init; }

    public required IReadOnlyList<UniLassoWarning> Warnings { get; init; }

    public void Dispose() => Features.Dispose();
}
