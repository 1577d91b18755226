using System.Buffers.Binary;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>Writes the reports of one model, field for field as <see cref="ReportReader"/> reads them.</summary>
internal static class ReportWriter
{
    public static ArraySegment<byte> Write(IReadOnlyList<UniLassoReport> reports)
    {
        FeatureNames names = reports[0].Features.Names;
        using var writer = new BinaryWriter(new MemoryStream(EstimateSize(reports)));
        writer.Seek(ReportFormat.HeaderSize, SeekOrigin.Begin);
        WriteText(writer, names.ColumnName);
        writer.Write(names.Count);
        WriteList(writer, names.SlotNames ?? [], WriteText);
        WriteList(writer, reports, WriteReport);

        ArraySegment<byte> bytes = writer.Written();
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
        const int Slack = 4096, PerPoint = 64;
        long names = reports[0].Features.Names.SlotNames?.Sum(name => sizeof(int) + ((long)sizeof(char) * (name?.Length ?? 0))) ?? 0;
        long fits = reports.Sum(report => Slack + (3L * sizeof(double) * report.Features.Slopes.Length) + ((long)sizeof(int) * report.LeftOutFeatures.Count)
            + report.Path.Sum(point => PerPoint + ((long)(sizeof(int) + sizeof(double)) * point.Model.Indices.Length)));
        return names + fits <= Array.MaxLength / 2
            ? (int)(names + fits)
            : throw new InvalidOperationException("The report is too large to embed in the model (over 1 GB). Set EmbedReport = false.");
    }

    private static void WriteReport(BinaryWriter writer, UniLassoReport report)
    {
        writer.WriteArray<double>(report.Features.Slopes);
        writer.WriteArray<double>(report.Features.Intercepts);
        writer.WriteArray<double>(report.Features.StandardDeviations);
        WriteFit(writer, report);
    }

    /// <summary>All but the one-feature fits, which a polished fit shares with the one it started from.</summary>
    private static void WriteFit(BinaryWriter writer, UniLassoReport report)
    {
        writer.Write((byte)report.Family);
        WriteOptional(writer, report.Survival, WriteSurvival);
        WriteList(writer, report.Path, WritePoint);
        writer.Write(report.SelectedIndex);
        writer.Write(report.MinimumErrorIndex);
        writer.Write(report.OneStandardErrorIndex);
        writer.Write((byte)report.Method);
        writer.Write((byte)report.CrossValidation);
        writer.Write((byte)report.Metric);
        writer.Write(report.NumberOfFolds);
        writer.Write(report.RowCount);
        writer.Write(report.SkippedRowCount);
        WriteOptional(writer, report.ClassName, WriteText);
        writer.WriteArray<int>(report.LeftOutFeatures.ToArray());
        WriteList(writer, report.Warnings, WriteText);
        writer.Write(report.ConfidenceLevel ?? double.NaN);
        WriteList(writer, report.Intervals, WriteInterval);
        WriteOptional(writer, report.Unpolished, WriteFit);
    }

    private static void WriteSurvival(BinaryWriter writer, SurvivalTable table)
    {
        writer.WriteArray<double>(table.Horizons);
        writer.Write(table.LastObservedTime);
        writer.WriteArray<double>(table.Times);
        writer.Write(table.FittedIndex);
        writer.WriteArray<double>(table.EventTimes);
        writer.WriteArray<double>(table.FittedHazards);
    }

    private static void WritePoint(BinaryWriter writer, UniLassoPathPoint point)
    {
        writer.Write(point.Intercept);
        writer.WriteArray<int>(point.Model.Indices);
        writer.WriteArray<double>(point.Model.Values);
        writer.Write(point.Lambda);
        writer.Write(point.DevianceExplained);
        writer.Write(point.CrossValidationError);
        writer.Write(point.CrossValidationStandardError);
        writer.Write(point.IsPolish);
        writer.WriteArray<double>(point.CumulativeHazards);
    }

    private static void WriteInterval(BinaryWriter writer, UniLassoInterval interval)
    {
        writer.Write(interval.Index);
        writer.Write(interval.Lower);
        writer.Write(interval.Upper);
        writer.Write(interval.SelectionFrequency);
    }

    // UTF-16, because the character n-grams of a text featurizer can split a surrogate pair.
    private static void WriteText(BinaryWriter writer, string text) => writer.WriteArray(text.AsSpan());

    private static void WriteList<T>(BinaryWriter writer, IReadOnlyList<T> items, Action<BinaryWriter, T> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
            write(writer, item);
    }

    private static void WriteOptional<T>(BinaryWriter writer, T? item, Action<BinaryWriter, T> write)
        where T : class
    {
        writer.Write(item is not null);
        if (item is not null)
            write(writer, item);
    }
}
