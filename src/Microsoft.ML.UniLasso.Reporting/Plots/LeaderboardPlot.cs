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
        Mark[] marks = [.. board.Rows.Select((row, index) => MarkOf(board, row, index)).OfType<Mark>()];
        if (marks.Length == 0 || board.MostAccurate?.PrimaryEstimate is not { } best)
            return Canvas.Empty("No candidate completed with a known number of features.", options);

        var labels = new NumberedPoints(marks.Select(mark => (mark.Rank, mark.Label)), options.Width);
        PlotModel model = Canvas.Create(right: labels.Margin);
        model.Annotations.Add(labels);
        double reach = best.StandardError ?? 0;
        model.Annotations.Add(new RectangleAnnotation
        {
            MinimumY = best.Mean - reach,
            MaximumY = best.Mean + reach,
            Fill = OxyColor.FromAColor(24, Canvas.Blue),
            Layer = AnnotationLayer.BelowSeries,
        });

        LinearAxis features = Canvas.Axis(AxisPosition.Bottom, "Features used");
        (features.Minimum, features.Maximum) = (0, 1.1 * Math.Max(1, marks.Max(mark => mark.Label.Point.X)));
        model.Axes.Add(features);
        model.Axes.Add(MetricAxis(
            board.PrimaryMetric,
            Math.Min(best.Mean - reach, marks.Min(mark => mark.Label.Point.Y - mark.Error)),
            Math.Max(best.Mean + reach, marks.Max(mark => mark.Label.Point.Y + mark.Error))));

        foreach ((_, MarginLabel label, double error) in Enumerable.Reverse(marks))
        {
            model.AddErrorBars([(label.Point, error)], OxyColor.FromAColor(140, label.Color));
            model.AddMarkers([label.Point], label.Color, 5);
        }

        int height = Math.Max(400, 80 + (int)(marks.Length * NumberedPoints.LineHeight));
        return model.ToSvg("Each candidate's error against the features it uses", options.Width, height);
    }

    private static Mark? MarkOf(Leaderboard board, LeaderboardRow row, int index)
    {
        if (row is not { FeaturesUsed: { } features, PrimaryEstimate: { } estimate })
            return null;
        OxyColor[] others = [.. Canvas.Palette.Except([Canvas.Green, Canvas.Blue]), Canvas.Ink];
        OxyColor color = row == board.Sparsest ? Canvas.Green
            : row == board.MostAccurate ? Canvas.Blue
            : others[index % others.Length];
        var label = new MarginLabel(row.Name, new DataPoint(features, estimate.Mean), color);
        return new Mark(index + 1, label, estimate.StandardError ?? 0);
    }

    private static Axis MetricAxis(ComparisonMetric metric, double lowest, double highest)
    {
        string title = $"{metric.ShortName} ({Display.Direction(metric)})";
        if (lowest > 0 && highest > WidestLinearRange * lowest)
        {
            var logarithmic = new LogarithmicAxis
            {
                Minimum = lowest / 1.3,
                Maximum = highest * 1.3,
                LabelFormatter = value => Display.Number(value, 6),
            };
            return Canvas.Style(logarithmic, AxisPosition.Left, title + ", log scale");
        }

        LinearAxis linear = Canvas.Axis(AxisPosition.Left, title);
        linear.Cover(lowest, highest);
        return linear;
    }

    private sealed record Mark(int Rank, MarginLabel Label, double Error);
}
