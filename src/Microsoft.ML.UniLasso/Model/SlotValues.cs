using System.Collections;

namespace Microsoft.ML.UniLasso.Model;

/// <summary>A number for every slot. Where most are the same, as for hashed text, only the others are stored.</summary>
/// <param name="count">The number of slots.</param>
/// <param name="slots">Those that have a value of their own.</param>
/// <param name="values">Their values.</param>
/// <param name="rest">The value of all other slots.</param>
internal sealed class SlotValues(int count, SlotSet slots, double[] values, double rest) : IReadOnlyList<double>
{
    public int Count => count;

    public SlotSet Slots => slots;

    public double[] Values => values;

    public double Rest => rest;

    public double this[int slot]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(slot);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(slot, count);
            int index = slots.IndexOf(slot);
            return index < 0 ? rest : values[index];
        }
    }

    /// <summary>A copy of one value per slot.</summary>
    public static implicit operator SlotValues(double[] dense)
    {
        double rest = Majority(dense);
        int others = dense.Length - dense.AsSpan().Count(rest);
        if (others > dense.Length / 2)
            return new SlotValues(dense.Length, SlotSet.Empty.Complement(dense.Length), [.. dense], 0);

        int[] slots = new int[others];
        for (int slot = 0, index = 0; index < others; slot++)
        {
            if (!dense[slot].Equals(rest))
                slots[index++] = slot;
        }

        return new SlotValues(dense.Length, SlotSet.Of(slots), Array.ConvertAll(slots, slot => dense[slot]), rest);
    }

    public bool IsSameAs(SlotValues other) => count == other.Count && rest.Equals(other.Rest)
        && slots.IsSameAs(other.Slots) && values.AsSpan().SequenceEqual(other.Values);

    public IEnumerator<double> GetEnumerator()
    {
        int slot = 0, index = 0;
        foreach ((int start, int length) in slots.Runs.Append((count, 0)))
        {
            for (; slot < start + length; slot++)
                yield return slot < start ? rest : values[index++];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The value that over half of the slots have, if there is one, by Boyer and Moore's vote.</summary>
    private static double Majority(double[] values)
    {
        double candidate = 0;
        int lead = 0;
        foreach (double value in values)
        {
            candidate = lead == 0 ? value : candidate;
            lead += value == candidate ? 1 : -1;
        }

        return candidate;
    }
}
