using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Microsoft.ML.UniLasso.Reporting;

internal static class LeaderboardPlot
{
    public static string Draw(Leaderboard board, ReportOptions options)
    {
        var marks = board.Rows.Where(row => row is { FeaturesUsed: not null, PrimaryEstimate: not null })
            .Select(row => (row.Name, Point: new DataPoint(row.FeaturesUsed!.Value, row.PrimaryEstimate!.Mean), Error: row.PrimaryEstimate.StandardError ?? 0,
                Color: row == board.Sparsest ? Canvas.Green : row == board.MostAccurate ? Canvas.Blue : Canvas.Ink))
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
        var metric = Canvas.Axis(AxisPosition.Left, $"{board.PrimaryMetric.ShortName} ({(board.PrimaryMetric.HigherIsBetter ? "higher" : "lower")} is better)");
        metric.Cover(Math.Min(best.Mean - reach, marks.Min(mark => mark.Point.Y - mark.Error)), Math.Max(best.Mean + reach, marks.Max(mark => mark.Point.Y + mark.Error)));
        model.Axes.Add(features);
        model.Axes.Add(metric);

        foreach (var (_, point, error, color) in Enumerable.Reverse(marks))
        {
            model.Series.Add(new ScatterErrorSeries
            {
                MarkerType = MarkerType.Circle,
                MarkerSize = 5,
                MarkerFill = color,
                ErrorBarColor = OxyColor.FromAColor(140, color),
                Points = { new ScatterErrorPoint(point.X, point.Y, double.NaN, error) },
            });
        }
        return model.ToSvg("Each candidate's error against the features it uses", options.Width, Math.Max(400, 80 + (int)(marks.Length * MarginLabels.LineHeight)));
    }
}
