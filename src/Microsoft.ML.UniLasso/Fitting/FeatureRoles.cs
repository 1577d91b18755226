using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>The covariates, the offset and the penalty factors, by slot.</summary>
internal sealed class FeatureRoles
{
    private readonly Dictionary<int, double> _factors = [];
    private readonly double _rescaling = 1;

    public FeatureRoles(UniLassoOptions options, FeatureNames names, IReadOnlyCollection<string> columnNames)
    {
        var finder = new SlotFinder(names, columnNames);
        IEnumerable<string> covariates = options.Covariates ?? [];
        Covariates = [.. covariates.SelectMany(entry => finder.Find(entry, nameof(Covariates))).Distinct().Order()];
        if (options.OffsetFeature is { } offset)
            Offset = FindOffset(finder, offset, names, nameof(options.OffsetFeature));
        foreach ((string entry, double factor) in options.PenaltyFactors ?? new Dictionary<string, double>())
        {
            foreach (int slot in finder.Find(entry, nameof(options.PenaltyFactors)))
                AddFactor(slot, factor, names, nameof(options.PenaltyFactors));
        }

        // As in glmnet: the factors sum to the number of features, where a covariate has 0 and an excluded feature 1.
        int features = names.Count - (Offset is null ? 0 : 1);
        double sum = features - Covariates.Length + _factors.Values.Where(double.IsFinite).Sum(factor => factor - 1);
        _rescaling = sum > 0 ? features / sum : 1;
    }

    /// <summary>The same roles, counted by stored feature.</summary>
    public FeatureRoles(FeatureRoles bySlot, SlotMap slots)
    {
        Covariates = Array.ConvertAll(bySlot.Covariates, slots.FeatureOf);
        Offset = bySlot.Offset is { } offset ? slots.FeatureOf(offset) : null;
        _factors = bySlot._factors.ToDictionary(factor => slots.FeatureOf(factor.Key), factor => factor.Value);
        _rescaling = bySlot._rescaling;
    }

    /// <summary>All that have a role or a factor.</summary>
    public int[] NamedSlots => [.. Covariates, .. _factors.Keys, .. Offset is { } offset ? [offset] : (int[])[]];

    /// <summary>Ascending.</summary>
    public int[] Covariates { get; }

    public int? Offset { get; }

    /// <summary>Whether the model without selected features is more than an intercept.</summary>
    public bool HasCovariatesOrOffset => Covariates.Length > 0 || Offset is not null;

    public bool HasPenaltyFactors => _factors.Count > 0;

    public bool IsCovariate(int slot) => Covariates.Length > 0 && Array.BinarySearch(Covariates, slot) >= 0;

    /// <summary>For a slot that is neither a covariate nor the offset. Infinite if it is excluded.</summary>
    public double PenaltyFactor(int slot) => _rescaling * (HasPenaltyFactors ? _factors.GetValueOrDefault(slot, 1) : 1);

    private int FindOffset(SlotFinder finder, string entry, FeatureNames names, string option)
    {
        int[] slots = finder.Find(entry, option);
        if (slots.Length > 1)
            throw new ArgumentException($"{option} must name one feature, but means {names.List(slots)}.", option);
        if (IsCovariate(slots[0]))
            throw new ArgumentException($"'{names[slots[0]]}' is both the offset and a covariate. Choose one.", option);
        return slots[0];
    }

    private void AddFactor(int slot, double factor, FeatureNames names, string option)
    {
        bool isUnpenalised = IsCovariate(slot) || slot == Offset;
        if (isUnpenalised ? factor != 0 : _factors.GetValueOrDefault(slot, factor) != factor)
        {
            string conflict = isUnpenalised ? "is a covariate or the offset, and so has no penalty" : "has two factors";
            throw new ArgumentException($"'{names[slot]}' {conflict}. Take it out of {option}.", option);
        }

        if (!isUnpenalised)
            _factors[slot] = factor;
    }
}
