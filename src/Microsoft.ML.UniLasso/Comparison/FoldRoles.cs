using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Model;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Comparison;

/// <summary>
/// Carries the covariates, the offset and the penalty factors into each fold. They name the features that the
/// featurizer makes from all rows. A fold's own featurizer may put those in other slots, or lack a rare category.
/// </summary>
internal sealed class FoldRoles
{
    private readonly FeatureNames _all;
    private readonly SlotFinder _finder;

    /// <summary>Refuses a name that is no feature, before any candidate is fitted.</summary>
    public FoldRoles(DataViewSchema featurized, UniLassoOptions options, DataViewSchema.Column features)
    {
        string[] columnNames = [.. featurized.Select(column => column.Name)];
        _all = SlotNames.Of(features);
        _finder = new SlotFinder(_all, columnNames);
        _ = new FeatureRoles(options, _all, columnNames);
    }

    /// <summary>Rewrites the options to name the same features among a fold's.</summary>
    public void Translate(UniLassoOptions options, DataViewSchema fold)
    {
        if (options is { Covariates: null, OffsetFeature: null, PenaltyFactors: null })
            return;
        FeatureNames own = SlotNames.Of(fold[options.FeatureColumnName]);
        if (own.SequenceEqual(_all))
            return;

        ILookup<string, int> slots = Enumerable.Range(0, own.Count).ToLookup(slot => own[slot]);
        IEnumerable<string> InFold(string entry, string option) => _finder.Find(entry, option)
            .SelectMany(slot => slots[_all[slot]], (_, slot) => Invariant($"{own.ColumnName}[{slot}]"));

        options.Covariates = options.Covariates?.SelectMany(entry => InFold(entry, nameof(options.Covariates)))
            .ToArray();
        options.PenaltyFactors = options.PenaltyFactors?
            .SelectMany(
                factor => InFold(factor.Key, nameof(options.PenaltyFactors)), (factor, slot) => (slot, factor.Value))
            .Distinct()
            .ToDictionary();
        if (options.OffsetFeature is { } offset)
            options.OffsetFeature = InFold(offset, nameof(options.OffsetFeature)).FirstOrDefault(offset);
    }
}
