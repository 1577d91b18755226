using System.Runtime.InteropServices;
using System.Text;
using Microsoft.ML.UniLasso.Model;
using static Microsoft.ML.UniLasso.Persistence.ReportFormat;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>Reads the values that <see cref="ReportEncoder"/> wrote.</summary>
internal abstract class ReportDecoder(ReadOnlyMemory<byte> bytes) : ReportInput(bytes)
{
    private readonly List<SlotSet> _sets = [];
    private readonly List<SlotValues> _values = [];

    protected override int ReadNatural()
    {
        long value = 0;
        for (int shift = 0; shift < 35; shift += 7)
        {
            byte next = Take(1)[0];
            value |= (long)(next & 0x7F) << shift;
            if (next < 0x80 && value <= int.MaxValue)
                return (int)value;
        }

        throw Damaged("a count is too large");
    }

    protected override double[] ReadDoubles()
    {
        bool isSingle = ReadFlag();
        int width = isSingle ? sizeof(float) : sizeof(double);
        double[] values = new double[ReadCount(width)];
        float[] singles = isSingle ? new float[values.Length] : [];
        Span<byte> target = isSingle ? MemoryMarshal.AsBytes(singles.AsSpan()) : MemoryMarshal.AsBytes(values.AsSpan());
        for (int position = 0; position < width; position++)
        {
            ReadOnlySpan<byte> plane = Take(values.Length);
            for (int i = 0; i < plane.Length; i++)
                target[i * width + position] = plane[i];
        }

        for (int i = 0; i < singles.Length; i++)
            values[i] = singles[i];
        return values;
    }

    protected string ReadText()
    {
        int length = ReadCount(1);
        if (Ascii.IsValid(Unread[..length]))
            return Encoding.ASCII.GetString(Take(length));
        char[] text = new char[length];
        for (int i = 0; i < length; i++)
            text[i] = (char)ReadIndex(char.MaxValue + 1);
        return new string(text);
    }

    protected T? ReadOptional<T>(Func<T> read)
        where T : class => ReadFlag() ? read() : null;

    protected double? ReadOptionalNumber() => ReadFlag() ? Read<double>() : null;

    protected int[] ReadSlots(int count)
    {
        int[] slots = new int[ReadCount(1)];
        for (int i = 0, next = 0; i < slots.Length; i++)
        {
            slots[i] = next + ReadIndex(count - next);
            next = slots[i] + 1;
        }

        return slots;
    }

    protected SlotSet ReadSlotSet(int count) => ReadShared(_sets, () =>
    {
        var runs = new (int Start, int Length)[ReadCount(2)];
        for (int run = 0, end = 0; run < runs.Length; run++)
        {
            int start = end + ReadIndex(count - end);
            runs[run] = (start, 1 + ReadIndex(count - start));
            end = start + runs[run].Length;
        }

        return new SlotSet(runs);
    });

    protected SlotValues ReadSlotValues(int count) => ReadShared(_values, () =>
    {
        SlotSet slots = ReadSlotSet(count);
        return new SlotValues(count, slots, ReadFinite(slots.Count), ReadFinite());
    });

    private T ReadShared<T>(List<T> earlier, Func<T> readNew)
    {
        int number = ReadIndex(earlier.Count + 1);
        if (number > 0)
            return earlier[number - 1];
        earlier.Add(readNew());
        return earlier[^1];
    }
}
