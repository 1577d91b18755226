using System.Buffers.Binary;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>Writes the reports of one model, field for field as <see cref="ReportReader"/> reads them.</summary>
internal sealed partial class ReportWriter : ReportEncoder
{
    private ReportWriter(int capacity)
        : base(capacity)
    {
    }

    public static ArraySegment<byte> Write(IReadOnlyList<UniLassoReport> reports)
    {
        using var writer = new ReportWriter(EstimateSize(reports));
        writer.Seek(ReportCompression.PrefixSize, SeekOrigin.Begin);
        writer.WriteNames(reports[0].Features.Names);
        writer.WriteList(reports, writer.WriteReport);
        writer.WriteOptional(reports[0].FittedMulticlassAccuracy, writer.WriteAccuracy);

        ArraySegment<byte> bytes = ReportCompression.Pack(writer.Written());
        Seal(bytes);
        return bytes;
    }

    /// <summary>Fills in the header for the body that follows it.</summary>
    public static void Seal(Span<byte> bytes)
    {
        ReadOnlySpan<byte> body = bytes[ReportFormat.HeaderSize..];
        ReportFormat.Signature.CopyTo(bytes);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[ReportFormat.VersionPosition..], ReportFormat.Version);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[ReportFormat.LengthPosition..], body.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes[ReportFormat.ChecksumPosition..], ReportFormat.Checksum(body));
    }

    /// <summary>Close enough that the buffer seldom has to grow.</summary>
    private static int EstimateSize(IReadOnlyList<UniLassoReport> reports)
    {
        const long PerReport = 8192, PerPoint = 64, PerCoefficient = 10;
        FeatureTable first = reports[0].Features;
        long size = first.Names.SlotNames?.Sum(name => string.IsNullOrEmpty(name) ? 0 : 2L + name.Length) ?? 0;
        size += (long)sizeof(double) * first.StandardDeviations.Values.Length;
        foreach (UniLassoReport report in reports)
        {
            size += PerReport + 2L * sizeof(double) * report.Features.Slopes.Values.Length;
            size += report.Path.Sum(point => PerPoint + PerCoefficient * point.Model.Indices.Length);
        }

        return size <= Array.MaxLength / 2
            ? (int)size
            : throw new InvalidOperationException(
                "The report is too large to embed in the model (over 1 GB). Set EmbedReport = false.");
    }

    private void WriteNames(FeatureNames names)
    {
        WriteText(names.ColumnName);
        WriteNatural(names.Count);
        WriteOptional(names.SlotNames, slotNames =>
        {
            int[] named = [.. Enumerable.Range(0, names.Count).Where(slot => !string.IsNullOrEmpty(slotNames[slot]))];
            WriteSlots(named);
            foreach (int slot in named)
                WriteText(slotNames[slot]);
        });
    }

    private void WriteReport(UniLassoReport report)
    {
        FeatureTable features = report.Features;
        WriteSlotValues(features.Slopes);
        WriteSlotValues(features.Intercepts);
        WriteSlotValues(features.StandardDeviations);
        WriteSlots(features.Covariates);
        WriteSlots(features.Offset is { } offset ? [offset] : []);
        WriteFit(report);
        WriteNatural(report.SelectedIndex);
    }

    /// <summary>All but the one-feature fits, which a polished fit shares with the one it started from.</summary>
    private void WriteFit(UniLassoReport report)
    {
        Write((byte)report.Family);
        WriteOptional(report.Survival, WriteSurvival);
        WriteModels([.. report.Path.Select(point => point.Model)]);
        foreach (UniLassoPathPoint point in report.Path)
            WritePoint(point, report.Survival);
        WriteNatural(report.FittedIndex);
        WriteNatural(report.MinimumErrorIndex);
        WriteNatural(report.OneStandardErrorIndex);
        Write((byte)report.Method);
        Write((byte)report.CrossValidation);
        Write((byte)report.Metric);
        WriteNatural(report.NumberOfFolds);
        Write(report.RowCount);
        Write(report.SkippedRowCount);
        WriteOptional(report.ClassName, WriteText);
        WriteSlotSet(SlotSet.Of(report.LeftOutFeatures));
        WriteList(report.WarningDetails, WriteWarning);
        WriteOptionalNumber(report.ConfidenceLevel);
        WriteList(report.Intervals, WriteInterval);
        WriteOptional(report.PolishDecision, WritePolishDecision);
        WriteModels(report.FeaturelessModel is { } featureless ? [featureless] : []);
        WriteModels(report.CovariateModel is { } covariates ? [covariates] : []);
        WriteOptional(report.FittedAccuracy, WriteAccuracy);
        WriteOptional(report.Unpolished, WriteFit);
    }

    private void WriteSurvival(SurvivalTable table)
    {
        WriteDoubles(table.Horizons);
        WriteNatural(table.FittedIndex);
        WriteList(table.Baselines, WriteStratumHazard);
        Write((byte)table.Ties);
        WriteOptional(table.EntryTimeColumnName, WriteText);
        WriteOptional(table.Strata, WriteStrata);
    }

    private void WriteStratumHazard(StratumHazard stratum)
    {
        Write(stratum.LastObservedTime);
        WriteDoubles(stratum.Knots);
        WriteDoubles(stratum.EventTimes);
        WriteDoubles(stratum.FittedHazards);
    }

    private void WriteStrata(StrataColumn strata)
    {
        WriteText(strata.Name);
        Write((byte)strata.ValueType);
        WriteList(strata.Values, WriteText);
        WriteList(strata.Names, WriteText);
        WriteNatural(strata.KeyCount);
    }

    /// <summary>Neighbours on a path have nearly the same slots, which compress best side by side.</summary>
    private void WriteModels(LinearModel[] models)
    {
        WriteList(models, model => WriteSlots(model.Indices));
        WriteDoubles([.. models.SelectMany(model => model.Values)]);
        WriteDoubles(Array.ConvertAll(models, model => model.Intercept));
    }

    private void WritePoint(UniLassoPathPoint point, SurvivalTable? survival)
    {
        Write(point.Lambda);
        Write(point.DevianceExplained);
        Write(point.CrossValidationError);
        Write(point.CrossValidationStandardError);
        Write(point.IsPolish);
        int start = 0;
        foreach (StratumHazard stratum in survival?.Baselines ?? [])
        {
            WriteDoubles(point.CumulativeHazards.AsSpan(start, stratum.Knots.Length).ToArray());
            start += stratum.Knots.Length;
        }
    }

    private void WriteWarning(UniLassoWarning warning)
    {
        Write((byte)warning.Kind);
        WriteText(warning.Finding);
        WriteText(warning.Advice);
        WriteList(warning.Features, WriteNatural);
        WriteList(warning.Figures, figure =>
        {
            WriteText(figure.Key);
            Write(figure.Value);
        });
    }

    private void WriteInterval(UniLassoInterval interval)
    {
        WriteNatural(interval.Index);
        Write(interval.Lower);
        Write(interval.Upper);
        Write(interval.SelectionFrequency);
    }

    private void WritePolishDecision(PolishDecision decision)
    {
        Write(decision.IsPolished);
        Write(decision.ErrorWithoutPolish);
        Write(decision.ErrorWithPolish);
        Write(decision.GainStandardError);
    }
}
