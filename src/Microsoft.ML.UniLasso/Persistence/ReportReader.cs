using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>
/// Reads what <see cref="ReportWriter"/> wrote. A checksum only catches accidents, so every count is checked against the bytes
/// that remain before anything is allocated, and every index against what it points into.
/// </summary>
internal sealed class ReportReader
{
    private readonly byte[] _bytes;
    private int _position = ReportFormat.HeaderSize;

    private ReportReader(byte[] bytes) => _bytes = bytes;

    private int Remaining => _bytes.Length - _position;

    public static IReadOnlyList<UniLassoReport> Read(byte[] bytes)
    {
        Require(bytes.Length >= ReportFormat.HeaderSize, "it is truncated");
        Require(bytes.AsSpan().StartsWith(ReportFormat.Signature), "its signature is wrong");
        int version = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(ReportFormat.VersionPosition));
        if (version > ReportFormat.Version)
        {
            throw new InvalidDataException(string.Create(CultureInfo.InvariantCulture,
                $"The uniLasso report in this model has format version {version}, which is newer than this library's {ReportFormat.Version}. "
                + $"Update the UniLasso.ML package. The model still scores."));
        }

        Require(version == ReportFormat.Version, "its version is not valid");
        ReadOnlySpan<byte> body = bytes.AsSpan(ReportFormat.HeaderSize);
        int length = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(ReportFormat.LengthPosition));
        Require(length == body.Length, length > body.Length ? "it is truncated" : "its length is wrong");
        Require(BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(ReportFormat.ChecksumPosition)) == ReportFormat.Checksum(body), "its checksum is wrong");
        return new ReportReader(bytes).ReadBody().AsReadOnly();
    }

    public static InvalidDataException Damaged(string cause) =>
        new($"The uniLasso report in this model is damaged: {cause}. Restore the model file from a good copy, or train it again.");

    private static void Require(bool condition, string cause)
    {
        if (!condition)
            throw Damaged(cause);
    }

    private UniLassoReport[] ReadBody()
    {
        string column = ReadText();
        int count = Read<int>();
        string[] slotNames = ReadList(ReadText);
        Require(count > 0 && (slotNames.Length == 0 || slotNames.Length == count), "the number of features is wrong");
        var names = new FeatureNames(column, count, slotNames.Length == 0 ? null : slotNames);

        UniLassoReport[] reports = ReadList(() => ReadFit(ReadFeatures(names), isOutermost: true));
        Require(reports.Length > 0 && Remaining == 0, "the number of reports is wrong");
        return reports;
    }

    private FeatureTable ReadFeatures(FeatureNames names) =>
        new(names, ReadFinite(names.Count), ReadFinite(names.Count)) { StandardDeviations = ReadFinite(names.Count) };

    private UniLassoReport ReadFit(FeatureTable features, bool isOutermost)
    {
        UniLassoFamily family = ReadEnum<UniLassoFamily>();
        SurvivalTable? survival = ReadFlag() ? ReadSurvival() : null;
        Require(family == UniLassoFamily.Cox == (survival is not null), "the baseline hazard does not match the family");
        UniLassoPathPoint[] path = ReadList(() => ReadPoint(features, survival));
        Require(survival is null || survival.FittedIndex < path.Length, "an index is out of range");
        return new UniLassoReport(features, path, ReadIndex(path.Length))
        {
            Family = family,
            Survival = survival,
            MinimumErrorIndex = ReadIndex(path.Length),
            OneStandardErrorIndex = ReadIndex(path.Length),
            Method = ReadEnum<UniLassoMethod>(),
            CrossValidation = ReadEnum<CrossValidationScheme>(),
            Metric = ReadEnum<CrossValidationMetric>(),
            NumberOfFolds = ReadIndex(int.MaxValue),
            RowCount = Read<long>(),
            SkippedRowCount = Read<long>(),
            ClassName = ReadFlag() ? ReadText() : null,
            LeftOutFeatures = ReadList(() => ReadIndex(features.Names.Count)).AsReadOnly(),
            WarningDetails = ReadList(() => new UniLassoWarning(UniLassoWarningKind.Other, ReadText())).AsReadOnly(),
            ConfidenceLevel = Read<double>() is var level && !double.IsNaN(level) ? level : null,
            Intervals = ReadList(() => ReadInterval(features.Names)).AsReadOnly(),
            Unpolished = !ReadFlag() ? null : isOutermost ? ReadFit(features, isOutermost: false) : throw Damaged("a fit is polished twice"),
        };
    }

    private SurvivalTable ReadSurvival()
    {
        double[] horizons = ReadArray<double>().ToArray();
        double lastObservedTime = Read<double>();
        double[] times = ReadRising();
        int fittedIndex = ReadIndex(int.MaxValue);
        double[] eventTimes = ReadRising();
        return new SurvivalTable(horizons, lastObservedTime, times, fittedIndex, eventTimes, ReadHazards(eventTimes.Length));
    }

    private UniLassoPathPoint ReadPoint(FeatureTable features, SurvivalTable? survival)
    {
        double intercept = Read<double>();
        Require(double.IsFinite(intercept), "a number is not finite");
        int[] indices = ReadArray<int>().ToArray();
        for (int i = 0; i < indices.Length; i++)
            Require(indices[i] > (i == 0 ? -1 : indices[i - 1]) && indices[i] < features.Names.Count, "an index is out of range");
        return new UniLassoPathPoint(features, new LinearModel(intercept, indices, ReadFinite(indices.Length)))
        {
            Lambda = Read<double>(),
            DevianceExplained = Read<double>(),
            CrossValidationError = Read<double>(),
            CrossValidationStandardError = Read<double>(),
            IsPolish = ReadFlag(),
            CumulativeHazards = ReadHazards(survival?.Times.Length ?? 0) is var hazards && survival is not null ? hazards : null,
        };
    }

    private UniLassoInterval ReadInterval(FeatureNames names)
    {
        int index = ReadIndex(names.Count);
        return new UniLassoInterval(index, names[index], Read<double>(), Read<double>(), Read<double>());
    }

    private double[] ReadHazards(int count)
    {
        double[] hazards = ReadRising();
        Require(hazards.Length == count, "two lists differ in length");
        return hazards;
    }

    private double[] ReadRising()
    {
        double[] values = ReadArray<double>().ToArray();
        for (int i = 0; i < values.Length; i++)
            Require(values[i] >= (i == 0 ? 0 : values[i - 1]), "times or hazards are out of order");
        return values;
    }

    private double[] ReadFinite(int count)
    {
        double[] values = ReadArray<double>().ToArray();
        Require(values.Length == count, "two lists differ in length");
        Require(Array.TrueForAll(values, double.IsFinite), "a number is not finite");
        return values;
    }

    private T[] ReadList<T>(Func<T> readItem)
    {
        // No item is shorter than an int.
        var items = new T[ReadCount(sizeof(int))];
        for (int i = 0; i < items.Length; i++)
            items[i] = readItem();
        return items;
    }

    private string ReadText() => new(ReadArray<char>());

    private ReadOnlySpan<T> ReadArray<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Take(ReadCount(Unsafe.SizeOf<T>()) * Unsafe.SizeOf<T>()));

    private int ReadCount(int itemSize)
    {
        int count = Read<int>();
        Require(count >= 0 && count <= Remaining / itemSize, "a list is longer than the report");
        return count;
    }

    private int ReadIndex(int limit)
    {
        int index = Read<int>();
        Require(index >= 0 && index < limit, "an index is out of range");
        return index;
    }

    private TEnum ReadEnum<TEnum>()
        where TEnum : struct, Enum
    {
        var value = (TEnum)Enum.ToObject(typeof(TEnum), Read<byte>());
        Require(Enum.IsDefined(value), $"it has an unknown {typeof(TEnum).Name}");
        return value;
    }

    private bool ReadFlag() => Read<byte>() switch
    {
        0 => false,
        1 => true,
        _ => throw Damaged("a flag is neither true nor false"),
    };

    private T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    private ReadOnlySpan<byte> Take(int size)
    {
        Require(size <= Remaining, "it is truncated");
        _position += size;
        return _bytes.AsSpan(_position - size, size);
    }
}
