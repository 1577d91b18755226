using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace Microsoft.ML.UniLasso.Reporting;

internal static class LeaderboardPlot
{
    // Beyond this ratio, one trainer that diverged would flatten all the others on a linear axis.
    private const double WidestLinearRange = 30;

    public static string Draw(Leaderboard board, ReportOptions options)
    {
        OxyColor[] others = [.. Canvas.Palette.Except([Canvas.Green, Canvas.Blue]), Canvas.Ink];
        var marks = board.Rows.Where(row => row is { FeaturesUsed: not null, PrimaryEstimate: not null })
            .Select((row, rank) => (
                row.Name,
                Point: new DataPoint(row.FeaturesUsed!.Value, row.PrimaryEstimate!.Mean),
                Error: row.PrimaryEstimate.StandardError ?? 0,
                Color: row == board.Sparsest ? Canvas.Green : row == board.MostAccurate ? Canvas.Blue : others[rank % others.Length]))
            .ToArray();
        if (marks.Length == 0 || board.MostAccurate?.PrimaryEstimate is not { } best)
            return Canvas.Empty("No candidate completed with a known number of features.", options);

        var labels = new MarginLabels(marks.Select(mark => new MarginLabel(mark.Name, mark.Point, mark.Color)), options.Width);
        var model = Canvas.Create(right: labels.Margin);
        model.Annotations.Add(labels);
        double reach = best.StandardError ?? 0;
        model.Annotations.Add(new RectangleAnnotation
        {
            MinimumY = best.Mean - reach,
            MaximumY = best.Mean + reach,
            Fill = OxyColor.FromAColor(24, Canvas.Blue),
            Layer = AnnotationLayer.BelowSeries,
        });

        var features = Canvas.Axis(AxisPosition.Bottom, "Features used");
        (features.Minimum, features.Maximum) = (0, 1.05 * Math.Max(1, marks.Max(mark => mark.Point.X)));
        model.Axes.Add(features);
        model.Axes.Add(MetricAxis(
            board.PrimaryMetric,
            Math.Min(best.Mean - reach, marks.Min(mark => mark.Point.Y - mark.Error)),
            Math.Max(best.Mean + reach, marks.Max(mark => mark.Point.Y + mark.Error))));

        foreach (var (_, point, error, color) in Enumerable.Reverse(marks))
        {
            model.AddErrorBars([(point, error)], OxyColor.FromAColor(140, color));
            model.AddMarkers([point], color, 5);
        }
        return model.ToSvg("Each candidate's error against the features it uses", options.Width, Math.Max(400, 80 + (int)(marks.Length * MarginLabels.LineHeight)));
    }

    private static Axis MetricAxis(ComparisonMetric metric, double lowest, double highest)
    {
        string title = $"{metric.ShortName} ({(metric.HigherIsBetter ? "higher" : "lower")} is better)";
        if (lowest > 0 && highest > WidestLinearRange * lowest)
        {
            var logarithmic = new LogarithmicAxis { Minimum = lowest / 1.3, Maximum = highest * 1.3, LabelFormatter = value => Display.Number(value, 6) };
            return Canvas.Style(logarithmic, AxisPosition.Left, title + ", log scale");
        }
        var linear = Canvas.Axis(AxisPosition.Left, title);
        linear.Cover(lowest, highest);
        return linear;
    }
}
