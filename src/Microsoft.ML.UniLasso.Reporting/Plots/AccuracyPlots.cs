using OxyPlot;
using OxyPlot.Axes;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>The plots of a model's accuracy.</summary>
internal static class AccuracyPlots
{
    private const int SmallestSide = 360;

    public static string Roc(UniLassoAccuracy accuracy, ReportOptions options)
    {
        if (accuracy.RocCurve.Count == 0)
            return Canvas.Empty("A ROC curve needs rows of both classes.", options);
        PlotModel model = Square("False positive rate", "True positive rate", -0.01, 1.01);
        IEnumerable<DataPoint> curve =
            accuracy.RocCurve.Select(p => new DataPoint(p.FalsePositiveRate, p.TruePositiveRate));
        model.AddLine(curve.Prepend(new DataPoint(0, 0)), Canvas.Blue, 2);
        return model.ToSvg("ROC curve", Side(options), Side(options));
    }

    /// <summary>Predicted against actual, which for probabilities is their calibration.</summary>
    public static string Calibration(UniLassoAccuracy accuracy, ReportOptions options)
    {
        bool isShare = accuracy.Family == UniLassoFamily.Binomial;
        (DataPoint Point, double Lower, double Upper)[] bins =
            [.. accuracy.Calibration.Where(bin => double.IsFinite(bin.Predicted))
                .Select(bin => Bar(bin, accuracy.Family))];
        if (bins.Length == 0)
            return Canvas.Empty("There are too few rows to set predicted against actual.", options);

        // Probabilities of a rare class are all small, so their axes also end where the points do.
        double lowest = isShare ? 0 : bins.Min(bin => Math.Min(bin.Point.X, bin.Lower));
        double highest = bins.Max(bin => Math.Max(bin.Point.X, bin.Upper));
        double room = Canvas.Room(lowest, highest);
        (string x, string y) = isShare ? ("Predicted probability", "Share that is true") : ("Predicted", "Actual");
        PlotModel model = Square(x, y, lowest - room / 2, highest + room / 2);
        model.AddBars(bins.Select(bin => (bin.Point.X, bin.Lower, bin.Upper)), OxyColor.FromAColor(120, Canvas.Blue));
        model.AddMarkers(bins.Select(bin => bin.Point), Canvas.Blue, 3.5);
        return model.ToSvg(isShare ? "Calibration" : "Predicted against actual", Side(options), Side(options));
    }

    public static string RiskGroups(UniLassoAccuracy accuracy, ReportOptions options)
    {
        if (accuracy.RiskGroups.Count == 0)
            return Canvas.Empty("There are too few rows for curves by risk group.", options);
        SurvivalLine Line(RiskGroup group) => new(
            $"{group.Name}: {Display.Count(group.EventCount, "event")} in {Display.Count(group.RowCount)}",
            SurvivalCurvesPlot.Steps(
                group.Times, group.SurvivalProbabilities, group.Times is [.., double last] ? last : 0),
            group.Name switch { "Low risk" => Canvas.Green, "High risk" => Canvas.Orange, _ => Canvas.Blue });
        return SurvivalCurvesPlot.Draw([.. accuracy.RiskGroups.Select(Line)], "Survival by risk group", options);
    }

    private static int Side(ReportOptions options) => Math.Max(SmallestSide, options.Width / 2);

    /// <summary>Two axes of the same range, with their diagonal.</summary>
    private static PlotModel Square(string across, string up, double lowest, double highest)
    {
        PlotModel model = Canvas.Create();
        LinearAxis[] axes = [Canvas.Axis(AxisPosition.Bottom, across), Canvas.Axis(AxisPosition.Left, up)];
        foreach (LinearAxis axis in axes)
        {
            (axis.Minimum, axis.Maximum, axis.IntervalLength) = (lowest, highest, 60);
            model.Axes.Add(axis);
        }

        model.AddLine([new(lowest, lowest), new(highest, highest)], Canvas.Muted, 1);
        return model;
    }

    /// <summary>A standard deviation either side, or for a share Wilson's 95% interval.</summary>
    private static (DataPoint, double, double) Bar(CalibrationBin bin, UniLassoFamily family)
    {
        const double Z = 1.96;
        var point = new DataPoint(bin.Predicted, bin.Actual);
        if (family != UniLassoFamily.Binomial)
        {
            double floor = family == UniLassoFamily.Poisson ? 0 : double.NegativeInfinity;
            double spread = bin.ActualStandardDeviation;
            return (point, Math.Max(floor, bin.Actual - spread), bin.Actual + spread);
        }

        double share = Math.Clamp(bin.Actual, 0, 1), shift = Z * Z / Math.Max(1, bin.RowCount);
        double centre = (share + shift / 2) / (1 + shift);
        double reach = Math.Sqrt(shift * share * (1 - share) + shift * shift / 4) / (1 + shift);
        return (point, centre - reach, centre + reach);
    }
}
