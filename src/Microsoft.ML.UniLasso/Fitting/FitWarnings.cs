using System.Collections.ObjectModel;
using Microsoft.ML.UniLasso.Columns;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>The warnings of one fit: one of each kind, with its cause and a remedy.</summary>
internal sealed class FitWarnings(TrainingData data)
{
    private const int MostNamed = 10;

    private List<UniLassoWarning> _warnings = [.. data.Warnings];

    public ReadOnlyCollection<UniLassoWarning> ToList() =>
        _warnings.DistinctBy(warning => warning.Kind).ToArray().AsReadOnly();

    public FitWarnings Copy() => new(data) { _warnings = [.. _warnings] };

    public void Add(UniLassoWarning warning) => _warnings.Add(warning);

    public void Add(UniLassoWarningKind kind, string finding, string advice, params (string, double)[] figures) =>
        _warnings.Add(new UniLassoWarning(kind, finding, advice).With(figures));

    /// <summary>A warning about some features, if there are any. The finding is given their number and names.</summary>
    public void AddAbout(int[] features, UniLassoWarningKind kind, Func<string, string> finding, string advice)
    {
        if (features.Length == 0)
            return;
        SlotMap map = data.Features.Slots;
        int count = features.Length + (kind == UniLassoWarningKind.ConstantFeatures ? map.OmittedCount : 0);
        int[] slots = Array.ConvertAll(features[..Math.Min(features.Length, MostNamed)], map.SlotOf);
        string more = count > slots.Length ? Invariant($" and {count - slots.Length} more") : "";
        string names = Invariant($"{count} feature(s), {data.Names.List(slots, MostNamed)}{more}");
        var warning = new UniLassoWarning(kind, finding(names), advice)
        {
            Features = slots.AsReadOnly(),
        };
        _warnings.Add(warning.With(("features", count)));
    }
}
