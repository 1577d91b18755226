using Microsoft.ML.UniLasso.Model;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Microsoft.ML.UniLasso.Reporting;

internal static class CoefficientsPlot
{
    private const int RowHeight = 22;

    public static string Draw(UniLassoReport report, ReportOptions options)
    {
        UniLassoCoefficient[] selected = report.LargestFirst(CoefficientRole.Selected);
        UniLassoCoefficient[] shown = [.. selected.Take(options.MaximumPlottedFeatures)];
        if (shown.Length == 0)
            return Canvas.Empty("No feature was selected.", options);

        var labels = new MarginLabels(
            shown.Select((coefficient, row) => new MarginLabel(coefficient.Name, new DataPoint(0, -row), Canvas.Ink)),
            options.Width,
            onLeft: true);
        var model = Canvas.Create(left: labels.Margin, top: 0);
        model.AddLegend();
        model.Annotations.Add(labels);
        model.AddRule(LineAnnotationType.Vertical, 0, Canvas.Muted);

        var agreeing = Bars("Coefficient", Canvas.Blue);
        var flipped = Bars("Sign flipped", Canvas.Orange);
        var slopes = new ScatterSeries
        {
            Title = "Univariate slope",
            MarkerType = MarkerType.Circle,
            MarkerSize = 4,
            MarkerFill = OxyColors.White,
            MarkerStroke = Canvas.Ink,
        };
        double? level = report.IntervalLevel();
        string rangeTitle = $"{Display.Percent(level ?? 0)} interval";
        var ranges = new LineSeries { Title = rangeTitle, Color = Canvas.Ink, StrokeThickness = 1.5 };
        var intervals = report.Intervals.ToDictionary(interval => interval.Index);
        foreach (var (row, coefficient) in shown.Select((coefficient, row) => (-row, coefficient)))
        {
            var bar = new RectangleBarItem(0, row - 0.32, report.Effect(coefficient), row + 0.32);
            (coefficient.IsSignFlipped ? flipped : agreeing).Items.Add(bar);
            slopes.Points.Add(new ScatterPoint(At(coefficient.UnivariateSlope).X, row));
            if (level is not null && intervals.TryGetValue(coefficient.Index, out var interval))
                ranges.Points.AddRange([At(interval.Lower), At(interval.Upper), DataPoint.Undefined]);

            DataPoint At(double value) => new(report.PerDeviation(coefficient.Index, value), row);
        }

        foreach (var bars in new[] { agreeing, flipped }.Where(bars => bars.Items.Count > 0))
            model.Series.Add(bars);
        if (ranges.Points.Count > 0)
            model.Series.Add(ranges);
        model.Series.Add(slopes);

        string cut = $" (the {Display.Count(shown.Length)} largest of {Display.Count(selected.Length)})";
        string title = "Effect per standard deviation" + (shown.Length < selected.Length ? cut : "");
        model.Axes.Add(Canvas.Axis(AxisPosition.Bottom, title));
        model.Axes.Add(new LinearAxis
        {
            Position = AxisPosition.Left,
            IsAxisVisible = false,
            Minimum = 0.3 - shown.Length,
            Maximum = 0.7,
        });
        return model.ToSvg(
            "Coefficients beside their univariate slopes", options.Width, 110 + RowHeight * shown.Length);
    }

    private static RectangleBarSeries Bars(string title, OxyColor color) =>
        new() { Title = title, FillColor = OxyColor.FromAColor(200, color), StrokeThickness = 0 };
}
