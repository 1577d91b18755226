using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>Writes the values of a report so that they are short, and compress well in model.zip.</summary>
internal abstract class ReportEncoder(int capacity) : BinaryWriter(new MemoryStream(capacity))
{
    private readonly List<SlotSet> _sets = [];
    private readonly List<SlotValues> _values = [];

    protected void WriteNatural(int value) => Write7BitEncodedInt(value);

    /// <summary>
    /// Floats where they lose nothing. All first bytes come first, then all second ones, and so on, which puts the
    /// signs and exponents together.
    /// </summary>
    protected void WriteDoubles(double[] values)
    {
        bool isSingle = Array.TrueForAll(values, value => (float)value == value);
        Write(isSingle);
        WriteNatural(values.Length);
        ReadOnlySpan<byte> source = isSingle
            ? MemoryMarshal.AsBytes<float>(Array.ConvertAll(values, value => (float)value))
            : MemoryMarshal.AsBytes<double>(values);
        int width = isSingle ? sizeof(float) : sizeof(double);
        byte[] plane = new byte[values.Length];
        for (int position = 0; position < width; position++)
        {
            for (int i = 0; i < plane.Length; i++)
                plane[i] = source[i * width + position];
            Write(plane);
        }
    }

    // Not UTF-8, because the character n-grams of a text featurizer can split a surrogate pair.
    protected void WriteText(string? text)
    {
        WriteNatural(text?.Length ?? 0);
        foreach (char unit in text.AsSpan())
            WriteNatural(unit);
    }

    protected void WriteList<T>(IReadOnlyCollection<T> items, Action<T> write)
    {
        WriteNatural(items.Count);
        foreach (T item in items)
            write(item);
    }

    protected void WriteOptional<T>(T? item, Action<T> write)
        where T : class
    {
        Write(item is not null);
        if (item is not null)
            write(item);
    }

    protected void WriteOptionalNumber(double? value)
    {
        Write(value is not null);
        if (value is { } number)
            Write(number);
    }

    /// <summary>Ascending slots, each as the number of slots skipped before it.</summary>
    protected void WriteSlots(int[] slots)
    {
        WriteNatural(slots.Length);
        for (int i = 0; i < slots.Length; i++)
            WriteNatural(i == 0 ? slots[0] : slots[i] - slots[i - 1] - 1);
    }

    protected void WriteSlotSet(SlotSet set)
    {
        if (!WriteIsNew(_sets, set, set.IsSameAs))
            return;
        WriteNatural(set.Runs.Count());
        int end = 0;
        foreach ((int start, int length) in set.Runs)
        {
            WriteNatural(start - end);
            WriteNatural(length - 1);
            end = start + length;
        }
    }

    protected void WriteSlotValues(SlotValues values)
    {
        if (!WriteIsNew(_values, values, values.IsSameAs))
            return;
        WriteSlotSet(values.Slots);
        WriteDoubles(values.Values);
        Write(values.Rest);
    }

    /// <summary>
    /// Writes the number, from 1, of an equal item that was written before, or 0 if this one has to follow.
    /// </summary>
    private bool WriteIsNew<T>(List<T> earlier, T item, Predicate<T> isSame)
    {
        int index = earlier.FindIndex(isSame);
        WriteNatural(index + 1);
        if (index < 0)
            earlier.Add(item);
        return index < 0;
    }
}
