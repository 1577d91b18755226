using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Model;
using static Microsoft.ML.UniLasso.Persistence.ReportFormat;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>
/// The plain values of a saved report, in every version. A checksum only catches accidents, so each count is checked
/// against the bytes that remain before anything is allocated, and each index against what it points into.
/// </summary>
internal abstract class ReportInput(ReadOnlyMemory<byte> bytes)
{
    private int _position;

    protected int Remaining => bytes.Length - _position;

    protected ReadOnlySpan<byte> Unread => bytes.Span[_position..];

    protected static void RequireFeatureCount(int saved, int ofModel) =>
        Require(saved == ofModel, "it describes another number of features than the model has");

    protected static void RequireSurvival(UniLassoFamily family, SurvivalTable? survival, int pathLength)
    {
        bool isCox = family == UniLassoFamily.Cox;
        Require(isCox == (survival is not null), "the baseline hazard does not match the family");
        Require(survival is null || survival.FittedIndex < pathLength, "an index is out of range");
    }

    /// <summary>A number from 0 to <see cref="int.MaxValue"/>, as this version writes it.</summary>
    protected abstract int ReadNatural();

    protected abstract double[] ReadDoubles();

    protected ReadOnlySpan<byte> Take(int size)
    {
        Require(size <= Remaining, "it is truncated");
        _position += size;
        return bytes.Span.Slice(_position - size, size);
    }

    protected T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    /// <summary>The length of a list whose items take at least so many bytes.</summary>
    protected int ReadCount(int itemSize)
    {
        int count = ReadNatural();
        Require(count <= Remaining / itemSize, "a list is longer than the report");
        return count;
    }

    protected int ReadIndex(int limit)
    {
        int index = ReadNatural();
        Require(index < limit, "an index is out of range");
        return index;
    }

    protected T[] ReadList<T>(Func<T> readItem)
    {
        var items = new T[ReadCount(1)];
        for (int i = 0; i < items.Length; i++)
            items[i] = readItem();
        return items;
    }

    protected TEnum ReadEnum<TEnum>()
        where TEnum : struct, Enum
    {
        var value = (TEnum)Enum.ToObject(typeof(TEnum), Read<byte>());
        return Enum.IsDefined(value) ? value : throw Damaged($"it has an unknown {typeof(TEnum).Name}");
    }

    protected bool ReadFlag() => Read<byte>() switch
    {
        0 => false,
        1 => true,
        _ => throw Damaged("a flag is neither true nor false"),
    };

    protected UniLassoInterval ReadInterval(FeatureNames names)
    {
        int index = ReadIndex(names.Count);
        return new UniLassoInterval(index, names[index], Read<double>(), Read<double>(), Read<double>());
    }

    protected double ReadFinite()
    {
        double value = Read<double>();
        Require(double.IsFinite(value), "a number is not finite");
        return value;
    }

    protected double[] ReadFinite(int count)
    {
        double[] values = ReadDoubles();
        Require(values.Length == count, "two lists differ in length");
        Require(Array.TrueForAll(values, double.IsFinite), "a number is not finite");
        return values;
    }

    protected double[] ReadRising()
    {
        double[] values = ReadDoubles();
        for (int i = 0; i < values.Length; i++)
            Require(values[i] >= (i == 0 ? 0 : values[i - 1]), "times or hazards are out of order");
        return values;
    }

    protected double[] ReadRising(int count)
    {
        double[] values = ReadRising();
        Require(values.Length == count, "two lists differ in length");
        return values;
    }
}
