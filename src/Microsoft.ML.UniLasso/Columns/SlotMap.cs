using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// Which slot of the feature vector each stored feature is. Hashed text leaves most slots 0 in every row, and those are
/// omitted, so that a fit's time and memory do not depend on them. A fit counts by feature, and its report by slot.
/// </summary>
internal sealed class SlotMap
{
    // The first empty slots are kept. They stand for the others in stage 1, and a warning can name them.
    private const int EmptySlotsKept = 16;

    private readonly int[]? _slots;
    private readonly int _standIn;

    /// <summary>Every slot is a feature.</summary>
    public SlotMap(int slotCount) => SlotCount = slotCount;

    private SlotMap(int slotCount, int[] slots, int standIn) =>
        (SlotCount, _slots, _standIn) = (slotCount, slots, standIn);

    public int SlotCount { get; }

    public int FeatureCount => _slots?.Length ?? SlotCount;

    public int OmittedCount => SlotCount - FeatureCount;

    /// <summary>Omits the empty slots, if they are most.</summary>
    /// <param name="counts">The stored values of each slot.</param>
    /// <param name="named">Slots that must be kept, because an option gives them a role.</param>
    public static SlotMap OmittingEmpty(ReadOnlySpan<int> counts, int[] named)
    {
        if (counts.Count(0) <= counts.Length / 2 + EmptySlotsKept + named.Length)
            return new SlotMap(counts.Length);

        var slots = new SortedSet<int>(named);
        int standIn = -1;
        for (int kept = 0; kept < EmptySlotsKept;)
        {
            standIn += 1 + counts[(standIn + 1)..].IndexOf(0);
            kept += slots.Add(standIn) ? 1 : 0;
        }

        for (int slot = -1; counts[(slot + 1)..].IndexOfAnyExcept(0) is var gap and >= 0;)
        {
            slot += 1 + gap;
            slots.Add(slot);
        }

        int[] ascending = [.. slots];
        return new SlotMap(counts.Length, ascending, Array.BinarySearch(ascending, standIn));
    }

    /// <summary>Keeps some ascending slots. Values by feature cannot be turned back into values by slot.</summary>
    public static SlotMap Keeping(int slotCount, int[] slots) => new(slotCount, slots, standIn: -1);

    public int SlotOf(int feature) => _slots?[feature] ?? feature;

    /// <summary>Negative for a slot that is omitted.</summary>
    public int FeatureOf(int slot) => _slots is null ? slot : Array.BinarySearch(_slots, slot);

    public double[] ByFeature(double[] bySlot) =>
        _slots is null ? bySlot : Array.ConvertAll(_slots, slot => bySlot[slot]);

    public LinearModel BySlot(LinearModel model) =>
        _slots is null ? model : model with { Indices = Array.ConvertAll(model.Indices, SlotOf) };

    /// <summary>An omitted slot has the value of an empty one that was kept.</summary>
    public SlotValues BySlot(double[] byFeature)
    {
        if (_slots is null)
            return byFeature;
        double rest = byFeature[_standIn];
        int[] own = [.. Enumerable.Range(0, byFeature.Length).Where(feature => !byFeature[feature].Equals(rest))];
        double[] values = Array.ConvertAll(own, feature => byFeature[feature]);
        return new SlotValues(SlotCount, SlotSet.Of(own.Select(SlotOf)), values, rest);
    }

    /// <summary>All slots, the omitted ones included, but for those of some ascending features.</summary>
    public SlotSet SlotsExcept(int[] features) => SlotSet.Of(Array.ConvertAll(features, SlotOf)).Complement(SlotCount);
}
