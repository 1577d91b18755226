using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// The usable rows. They are stored by fold, or in survival by stratum and descending time. Double arrays are padded.
/// </summary>
internal sealed class TrainingData : IDisposable
{
    public required FeatureMatrix Features { get; init; }

    /// <summary>By slot: see <see cref="FeatureMatrix.Slots"/>.</summary>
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

    /// <inheritdoc cref="StageOneSettings.UnitWeight"/>
    public double? UnitWeight { get; init; }

    public required Folds Folds { get; init; }

    /// <summary>The mean size of the sampling key's groups; 1 without a key.</summary>
    public double RowsPerGroup { get; init; } = 1;

    /// <summary>The slots of each one-hot encoding.</summary>
    public (int First, int Last)[] CategoryRanges { get; init; } = [];

    /// <summary>Where each row stood among the usable rows of the input.</summary>
    public required int[] InputPositions { get; init; }

    /// <summary>Multiclass only: a name for every value of the key.</summary>
    public required string[] ClassNames { get; init; }

    public required long SkippedRowCount { get; init; }

    public required IReadOnlyList<UniLassoWarning> Warnings { get; init; }

    public bool IsCategory(int feature)
    {
        int slot = Features.Slots.SlotOf(feature);
        return CategoryRanges.Any(range => slot >= range.First && slot <= range.Last);
    }

    /// <summary>All rows, with one label: the data's own, or whether each row is in one class.</summary>
    public Response ToResponse(double[] labels, FeatureRoles roles, TrainingRequest request)
    {
        Family family = FamilyFactory.Create(request.Family, labels, Survival, request.Ties);
        return new Response(family.WithUnitWeight(UnitWeight), Weights, Folds)
        {
            Offsets = roles.Offset is { } slot ? Features.Score(new LinearModel(0, [slot], [1])) : null,
            UnitWeight = UnitWeight,
        };
    }

    public void Dispose() => Features.Dispose();
}
