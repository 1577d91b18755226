using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Model;
using static Microsoft.ML.UniLasso.Persistence.ReportFormat;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>Reads the reports that release 1.0 saved. Their layout can never change.</summary>
internal sealed class ReportReaderVersion1(ReadOnlyMemory<byte> bytes) : ReportInput(bytes)
{
    public UniLassoReport[] ReadBody(int count)
    {
        string column = ReadText();
        RequireFeatureCount(ReadNatural(), count);
        string[] slotNames = ReadList(ReadText);
        Require(slotNames.Length == 0 || slotNames.Length == count, "the number of features is wrong");
        var names = new FeatureNames(column, count, slotNames.Length == 0 ? null : slotNames);

        UniLassoReport[] reports = ReadList(() => ReadFit(ReadFeatures(names), isOutermost: true));
        Require(reports.Length > 0 && Remaining == 0, "the number of reports is wrong");
        return reports;
    }

    protected override int ReadNatural()
    {
        int value = Read<int>();
        Require(value >= 0, "a count is negative");
        return value;
    }

    protected override double[] ReadDoubles() => ReadArray<double>().ToArray();

    private FeatureTable ReadFeatures(FeatureNames names) =>
        new(names, ReadFinite(names.Count), ReadFinite(names.Count)) { StandardDeviations = ReadFinite(names.Count) };

    private UniLassoReport ReadFit(FeatureTable features, bool isOutermost)
    {
        UniLassoFamily family = ReadEnum<UniLassoFamily>();
        SurvivalTable? survival = ReadFlag() ? ReadSurvival() : null;
        UniLassoPathPoint[] path = ReadList(() => ReadPoint(features, survival));
        RequireSurvival(family, survival, path.Length);
        return new UniLassoReport(features, path, ReadIndex(path.Length))
        {
            Family = family,
            Survival = survival,
            MinimumErrorIndex = ReadIndex(path.Length),
            OneStandardErrorIndex = ReadIndex(path.Length),
            Method = ReadEnum<UniLassoMethod>(),
            CrossValidation = ReadEnum<CrossValidationScheme>(),
            Metric = ReadEnum<CrossValidationMetric>(),
            NumberOfFolds = ReadNatural(),
            RowCount = Read<long>(),
            SkippedRowCount = Read<long>(),
            ClassName = ReadFlag() ? ReadText() : null,
            LeftOutFeatures = ReadSlots(features.Names.Count),
            WarningDetails = ReadList(() => new UniLassoWarning(UniLassoWarningKind.Other, ReadText())).AsReadOnly(),
            ConfidenceLevel = Read<double>() is var level && !double.IsNaN(level) ? level : null,
            Intervals = ReadList(() => ReadInterval(features.Names)).AsReadOnly(),
            Unpolished = !ReadFlag() ? null
                : isOutermost ? ReadFit(features, isOutermost: false)
                : throw Damaged("a fit is polished twice"),
        };
    }

    private SurvivalTable ReadSurvival()
    {
        double[] horizons = ReadDoubles();
        double lastObservedTime = Read<double>();
        double[] times = ReadRising();
        int fittedIndex = ReadNatural();
        double[] eventTimes = ReadRising();
        double[] hazards = ReadRising(eventTimes.Length);
        return new SurvivalTable(horizons, fittedIndex, [new(lastObservedTime, times, eventTimes, hazards)]);
    }

    private UniLassoPathPoint ReadPoint(FeatureTable features, SurvivalTable? survival)
    {
        double intercept = ReadFinite();
        int[] indices = ReadSlots(features.Names.Count);
        return new UniLassoPathPoint(features, new LinearModel(intercept, indices, ReadFinite(indices.Length)))
        {
            Lambda = Read<double>(),
            DevianceExplained = Read<double>(),
            CrossValidationError = Read<double>(),
            CrossValidationStandardError = Read<double>(),
            IsPolish = ReadFlag(),
            CumulativeHazards = ReadHazards(survival),
        };
    }

    private double[]? ReadHazards(SurvivalTable? survival)
    {
        double[] hazards = ReadRising(survival?.Baselines[0].Knots.Length ?? 0);
        return survival is null ? null : hazards;
    }

    private int[] ReadSlots(int count)
    {
        int[] slots = ReadArray<int>().ToArray();
        for (int i = 0; i < slots.Length; i++)
            Require(slots[i] > (i == 0 ? -1 : slots[i - 1]) && slots[i] < count, "an index is out of range");
        return slots;
    }

    private string ReadText() => new(ReadArray<char>());

    private ReadOnlySpan<T> ReadArray<T>()
        where T : unmanaged
    {
        int size = Unsafe.SizeOf<T>();
        return MemoryMarshal.Cast<byte, T>(Take(ReadCount(size) * size));
    }
}
