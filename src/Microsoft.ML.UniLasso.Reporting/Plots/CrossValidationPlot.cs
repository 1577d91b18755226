using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Microsoft.ML.UniLasso.Reporting;

internal static class CrossValidationPlot
{
    public static bool CanDraw(UniLassoReport report) => report.Path.Any(point => double.IsFinite(point.CrossValidationError));

    public static string Draw(UniLassoReport report, ReportOptions options)
    {
        var model = Canvas.Create(top: PathAxis.TopMargin);
        PathAxis.AddTo(model, report);
        model.AddLegend();

        var errors = new ScatterErrorSeries { MarkerType = MarkerType.Circle, MarkerSize = 2.5, MarkerFill = Canvas.Ink, ErrorBarColor = Canvas.Faint, ErrorBarStopWidth = 2 };
        errors.Points.AddRange(report.Path
            .Select((point, index) => new ScatterErrorPoint(
                index, point.CrossValidationError, double.NaN, double.IsFinite(point.CrossValidationStandardError) ? point.CrossValidationStandardError : 0))
            .Where(point => double.IsFinite(point.Y)));
        model.Series.Add(errors);

        // An overfitted end of the path can be so bad that it would flatten the part where λ is chosen.
        var compared = errors.Points.Where(point => point.X <= report.SelectedIndex || point.Y <= 3 * errors.Points[0].Y).ToArray();
        var axis = Canvas.Axis(AxisPosition.Left, Display.Metric(report));
        axis.Cover(compared.Min(point => point.Y - point.ErrorY), compared.Max(point => point.Y + point.ErrorY));
        model.Axes.Add(axis);

        Mark(model, report, report.OneStandardErrorIndex, "Within one standard error", Canvas.Green, MarkerType.Square);
        Mark(model, report, report.MinimumErrorIndex, "Least error", Canvas.Blue, MarkerType.Circle);
        if (report.SelectedIndex != report.MinimumErrorIndex && report.SelectedIndex != report.OneStandardErrorIndex)
            Mark(model, report, report.SelectedIndex, "Other", Canvas.Orange, MarkerType.Diamond);
        return model.ToSvg("Cross-validation error along the path", options.Width, 420);
    }

    private static void Mark(PlotModel model, UniLassoReport report, int index, string rule, OxyColor color, MarkerType marker)
    {
        var point = report.Path[index];
        model.AddRule(LineAnnotationType.Vertical, index, color, index == report.SelectedIndex ? LineStyle.Solid : LineStyle.Dash);
        model.Series.Add(new ScatterSeries
        {
            Title = $"{rule}{(index == report.SelectedIndex ? " (chosen)" : "")}: λ = {Display.Number(point.Lambda, 3)}",
            MarkerType = marker,
            MarkerSize = 5,
            MarkerFill = color,
            Points = { new ScatterPoint(index, point.CrossValidationError) },
        });
    }
}
