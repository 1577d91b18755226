using System.Globalization;
using Microsoft.ML.UniLasso.Data;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>The name and the one-feature fit of every slot of the feature column.</summary>
internal sealed record FeatureTable(FeatureNames Names, double[] Slopes, double[] Intercepts)
{
    /// <summary>Each feature's weighted standard deviation in the training rows.</summary>
    public double[] StandardDeviations { get; init; } = new double[Slopes.Length];

    /// <summary>The slots that are in every model without a penalty, ascending.</summary>
    public int[] Covariates { get; init; } = [];

    /// <summary>The slot whose coefficient is 1.</summary>
    public int? Offset { get; init; }

    public CoefficientRole RoleOf(int slot) => slot == Offset ? CoefficientRole.Offset
        : Array.BinarySearch(Covariates, slot) >= 0 ? CoefficientRole.Covariate
        : CoefficientRole.Selected;
}

/// <summary>The slot names of a feature column. A slot without one is named by its position.</summary>
/// <param name="ColumnName">The feature column.</param>
/// <param name="Count">Its number of slots.</param>
/// <param name="SlotNames">One name per slot, possibly empty; null where the column has none.</param>
internal sealed record FeatureNames(string ColumnName, int Count, string[]? SlotNames)
{
    public string this[int index] => SlotNames?[index] is { Length: > 0 } name
        ? name
        : string.Create(CultureInfo.InvariantCulture, $"{ColumnName}[{index}]");

    /// <summary>The first few names, for a message.</summary>
    public string List(IReadOnlyCollection<int> indices, int most = 10)
    {
        string shown = string.Join(", ", indices.Take(most).Select(index => $"'{this[index]}'"));
        return indices.Count <= most ? shown : string.Create(CultureInfo.InvariantCulture, $"{shown} and {indices.Count - most} more");
    }
}
