using Microsoft.ML.UniLasso.Model;
using static Microsoft.ML.UniLasso.Persistence.ReportFormat;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>Reads what <see cref="ReportWriter"/> wrote, and hands older versions to their own readers.</summary>
internal sealed partial class ReportReader : ReportDecoder
{
    private ReportReader(ReadOnlyMemory<byte> bytes)
        : base(bytes)
    {
    }

    /// <summary>The reports of a model that has so many features.</summary>
    public static IReadOnlyList<UniLassoReport> Read(byte[] bytes, int featureCount)
    {
        UniLassoReport[] reports = CheckHeader(bytes) == 1
            ? new ReportReaderVersion1(bytes.AsMemory(HeaderSize)).ReadBody(featureCount)
            : new ReportReader(ReportCompression.Unpack(bytes)).ReadBody(featureCount);
        return reports.AsReadOnly();
    }

    private UniLassoReport[] ReadBody(int featureCount)
    {
        FeatureNames names = ReadNames(featureCount);
        (UniLassoReport Fit, int Selected)[] saved = ReadList(() => ReadReport(names));
        UniLassoReport[] reports = Array.ConvertAll(saved, report => report.Fit);
        if (ReadFlag())
        {
            UniLassoAccuracy[] classes =
                [.. reports.Select(report => report.FittedAccuracy ?? throw Damaged("a class has no accuracy"))];
            UniLassoReport.SetMulticlassAccuracy(reports, ReadAccuracy(UniLassoFamily.Binomial, classes));
        }

        Require(reports.Length > 0 && Remaining == 0, "the number of reports is wrong");
        return UniLassoReport.Select(reports, Array.ConvertAll(saved, report => report.Selected));
    }

    private FeatureNames ReadNames(int count)
    {
        string column = ReadText();
        RequireFeatureCount(ReadNatural(), count);
        if (!ReadFlag())
            return new FeatureNames(column, count, null);
        string[] slotNames = new string[count];
        Array.Fill(slotNames, "");
        foreach (int slot in ReadSlots(count))
            slotNames[slot] = ReadText();
        return new FeatureNames(column, count, slotNames);
    }

    private (UniLassoReport Fit, int Selected) ReadReport(FeatureNames names)
    {
        var features = new FeatureTable(names, ReadSlotValues(names.Count), ReadSlotValues(names.Count))
        {
            StandardDeviations = ReadSlotValues(names.Count),
            Covariates = ReadSlots(names.Count),
            Offset = ReadSlots(names.Count) is [int offset] ? offset : null,
        };
        UniLassoReport fit = ReadFit(features, isOutermost: true);
        return (fit, ReadIndex(fit.Path.Count));
    }

    private UniLassoReport ReadFit(FeatureTable features, bool isOutermost)
    {
        int count = features.Names.Count;
        UniLassoFamily family = ReadEnum<UniLassoFamily>();
        SurvivalTable? survival = ReadOptional(ReadSurvival);
        UniLassoPathPoint[] path = Array.ConvertAll(ReadModels(count), model => ReadPoint(features, model, survival));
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
            ClassName = ReadOptional(ReadText),
            LeftOutFeatures = ReadSlotSet(count),
            WarningDetails = ReadList(() => ReadWarning(count)).AsReadOnly(),
            ConfidenceLevel = ReadOptionalNumber(),
            Intervals = ReadList(() => ReadInterval(features.Names)).AsReadOnly(),
            PolishDecision = ReadOptional(ReadPolishDecision),
            FeaturelessModel = ReadModels(count).FirstOrDefault(),
            CovariateModel = ReadModels(count).FirstOrDefault(),
            FittedAccuracy = ReadOptional(() => ReadAccuracy(family, classes: [])),
            Unpolished = ReadOptional(
                () => isOutermost ? ReadFit(features, isOutermost: false) : throw Damaged("a fit is polished twice")),
        };
    }

    private SurvivalTable ReadSurvival()
    {
        var table = new SurvivalTable(ReadDoubles(), ReadNatural(), ReadList(ReadStratumHazard))
        {
            Ties = ReadEnum<TieMethod>(),
            EntryTimeColumnName = ReadOptional(ReadText),
            Strata = ReadOptional(ReadStrata),
        };
        Require(table.Baselines.Length == (table.Strata?.Names.Length ?? 1), "the hazards do not match the strata");
        return table;
    }

    private StratumHazard ReadStratumHazard()
    {
        (double lastObservedTime, double[] knots, double[] eventTimes) = (Read<double>(), ReadRising(), ReadRising());
        return new StratumHazard(lastObservedTime, knots, eventTimes, ReadRising(eventTimes.Length));
    }

    private StrataColumn ReadStrata()
    {
        var strata = new StrataColumn(
            ReadText(), ReadEnum<TypeCode>(), ReadList(ReadText), ReadList(ReadText), ReadNatural());
        Require(strata.Names.Length > 0 && strata.Names.Length == strata.Values.Length, "two lists differ in length");
        return strata;
    }

    private LinearModel[] ReadModels(int count)
    {
        int[][] slots = ReadList(() => ReadSlots(count));
        double[] values = ReadFinite(slots.Sum(ofModel => ofModel.Length));
        double[] intercepts = ReadFinite(slots.Length);
        var models = new LinearModel[slots.Length];
        for (int k = 0, start = 0; k < models.Length; k++)
        {
            models[k] = new LinearModel(intercepts[k], slots[k], values.AsSpan(start, slots[k].Length).ToArray());
            start += slots[k].Length;
        }

        return models;
    }

    private UniLassoPathPoint ReadPoint(FeatureTable features, LinearModel model, SurvivalTable? survival) =>
        new(features, model)
        {
            Lambda = Read<double>(),
            DevianceExplained = Read<double>(),
            CrossValidationError = Read<double>(),
            CrossValidationStandardError = Read<double>(),
            IsPolish = ReadFlag(),
            CumulativeHazards = survival?.Baselines.SelectMany(stratum => ReadRising(stratum.Knots.Length)).ToArray(),
        };

    private UniLassoWarning ReadWarning(int count)
    {
        var warning = new UniLassoWarning(ReadEnum<UniLassoWarningKind>(), ReadText(), ReadText())
        {
            Features = ReadList(() => ReadIndex(count)).AsReadOnly(),
        };
        return warning.With(ReadList(() => (ReadText(), Read<double>())));
    }

    private PolishDecision ReadPolishDecision() => new(ReadFlag(), Read<double>(), Read<double>(), Read<double>());
}
