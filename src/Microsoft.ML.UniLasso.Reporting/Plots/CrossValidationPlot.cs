using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace Microsoft.ML.UniLasso.Reporting;

internal static class CrossValidationPlot
{
    public static bool CanDraw(UniLassoReport report) =>
        report.Path.Any(point => double.IsFinite(point.CrossValidationError));

    public static string Draw(UniLassoReport report, ReportOptions options)
    {
        var model = Canvas.Create(top: PathAxis.TopMargin);
        PathAxis.AddTo(model, report, report.Path.Count);
        model.AddLegend();

        (DataPoint Point, double Error)[] errors = [.. report.Path
            .Select((point, index) => (Point: new DataPoint(index, point.CrossValidationError),
                double.IsFinite(point.CrossValidationStandardError) ? point.CrossValidationStandardError : 0))
            .Where(bar => double.IsFinite(bar.Point.Y))];
        model.AddErrorBars(errors, Canvas.Faint);
        model.AddMarkers(errors.Select(bar => bar.Point), Canvas.Ink, 2.5);

        // An overfitted end of the path can be so bad that it would flatten the part where λ is chosen.
        double limit = 3 * errors[0].Point.Y;
        var compared = errors.Where(bar => bar.Point.X <= report.SelectedIndex || bar.Point.Y <= limit).ToArray();
        var axis = Canvas.Axis(AxisPosition.Left, Display.Metric(report));
        axis.Cover(compared.Min(bar => bar.Point.Y - bar.Error), compared.Max(bar => bar.Point.Y + bar.Error));
        model.Axes.Add(axis);

        Mark(model, report, report.OneStandardErrorIndex, "Within one standard error", Canvas.Green, MarkerType.Square);
        Mark(model, report, report.MinimumErrorIndex, "Least error", Canvas.Blue, MarkerType.Circle);
        string other = report.Lambda == 0 ? "No penalty" : "Another point";
        if (report.SelectedIndex != report.MinimumErrorIndex && report.SelectedIndex != report.OneStandardErrorIndex)
            Mark(model, report, report.SelectedIndex, other, Canvas.Orange, MarkerType.Diamond);
        return model.ToSvg("Cross-validation error along the path", options.Width, 420);
    }

    private static void Mark(
        PlotModel model, UniLassoReport report, int index, string rule, OxyColor color, MarkerType marker)
    {
        var point = report.Path[index];
        bool isChosen = index == report.SelectedIndex;
        model.AddRule(LineAnnotationType.Vertical, index, color, isChosen ? LineStyle.Solid : LineStyle.Dash);
        string title = $"{rule}{(isChosen ? " (chosen)" : "")}: λ = {Display.Number(point.Lambda, 3)}";
        model.AddMarkers([new(index, point.CrossValidationError)], color, 5, marker, title);
    }
}
