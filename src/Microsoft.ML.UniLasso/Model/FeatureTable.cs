namespace Microsoft.ML.UniLasso.Model;

/// <summary>The name and the one-feature fit of every slot of the feature column.</summary>
internal sealed record FeatureTable(FeatureNames Names, SlotValues Slopes, SlotValues Intercepts)
{
    /// <summary>Each feature's weighted standard deviation in the training rows. Classes share it.</summary>
    public SlotValues StandardDeviations { get; set; } = new(Slopes.Count, SlotSet.Empty, [], 0);

    /// <summary>The slots that are in every model without a penalty, ascending.</summary>
    public int[] Covariates { get; init; } = [];

    /// <summary>The slot whose coefficient is 1.</summary>
    public int? Offset { get; init; }

    public CoefficientRole RoleOf(int slot) => slot == Offset ? CoefficientRole.Offset
        : Array.BinarySearch(Covariates, slot) >= 0 ? CoefficientRole.Covariate
        : CoefficientRole.Selected;
}
