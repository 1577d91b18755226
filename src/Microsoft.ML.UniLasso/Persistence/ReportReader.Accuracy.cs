using static Microsoft.ML.UniLasso.Persistence.ReportFormat;

namespace Microsoft.ML.UniLasso.Persistence;

internal sealed partial class ReportReader
{
    private UniLassoAccuracy ReadAccuracy(UniLassoFamily family, UniLassoAccuracy[] classes)
    {
        string[] names = ReadList(ReadText);
        Require(names.Length <= short.MaxValue, "it has too many classes");
        double[] cells = ReadFinite(names.Length * names.Length);
        IReadOnlyList<double>[] matrix = [.. cells.Chunk(Math.Max(1, names.Length)).Select(line => line.AsReadOnly())];
        AccuracyFigure[] figures = ReadList(ReadFigure);
        Require(figures.Length > 0, "an accuracy has no figures");
        return new UniLassoAccuracy(family, figures)
        {
            ClassNames = names.AsReadOnly(),
            ConfusionMatrix = matrix.AsReadOnly(),
            Classes = classes.AsReadOnly(),
            NumberOfFolds = ReadNatural(),
            RowCount = Read<long>(),
            EventCount = family == UniLassoFamily.Cox ? Read<long>() : null,
            Calibration = ReadList(ReadBin).AsReadOnly(),
            RocCurve = ReadList(() => new RocPoint(ReadFinite(), ReadFinite())).AsReadOnly(),
            RiskGroups = ReadList(ReadRiskGroup).AsReadOnly(),
        };
    }

    private AccuracyFigure ReadFigure()
    {
        ComparisonMetric metric = ComparisonMetric.Named(ReadText()) ?? throw Damaged("it has an unknown metric");
        return new AccuracyFigure(metric, Read<double>(), Read<double>(), ReadOptionalNumber());
    }

    // A Poisson model's mean prediction may have overflowed.
    private CalibrationBin ReadBin() => new(Read<long>(), Read<double>(), ReadFinite(), ReadFinite());

    private RiskGroup ReadRiskGroup()
    {
        double[] times = ReadRising();
        return new RiskGroup(ReadText(), Read<long>(), Read<long>(), times, ReadFinite(times.Length));
    }
}
