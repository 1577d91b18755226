using Microsoft.ML.UniLasso.Model;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace Microsoft.ML.UniLasso.Reporting;

internal static class CoefficientPathsPlot
{
    // More lines than this only thicken the band around zero, and the file.
    private const int MostLines = 300;

    // Where classes separate, coefficients grow without bound as λ falls, which would flatten the chosen model's.
    private const double MostGrowth = 3;

    public static bool CanDraw(UniLassoReport report) => report.Path.Any(point => point.SelectedCount() > 0);

    /// <summary>The points up to the chosen one, and on until an effect dwarfs all of theirs.</summary>
    public static int CountPoints(UniLassoReport report)
    {
        double[] largest = [.. report.Path.Select(
            point => Selected(point).Select(c => Math.Abs(report.Effect(c))).DefaultIfEmpty().Max())];
        double limit = MostGrowth * largest.Take(Math.Max(report.SelectedIndex, report.MinimumErrorIndex) + 1).Max();
        return limit == 0 ? largest.Length : largest.TakeWhile(effect => effect <= limit).Count();
    }

    public static string Draw(UniLassoReport report, ReportOptions options)
    {
        if (!CanDraw(report))
            return Canvas.Empty("No feature enters the model at any λ.", options);

        int count = CountPoints(report);
        var paths = new Dictionary<int, double[]>();
        for (int step = 0; step < count; step++)
        {
            foreach (var coefficient in Selected(report.Path[step]))
            {
                if (!paths.ContainsKey(coefficient.Index))
                    paths[coefficient.Index] = new double[count];
                paths[coefficient.Index][step] = report.Effect(coefficient);
            }
        }

        var named = report.LargestFirst(CoefficientRole.Selected)
            .Zip(Canvas.Palette, (coefficient, color) => (coefficient.Index, coefficient.Name, Color: color))
            .ToArray();
        var labels = new MarginLabels(
            named.Select(
                line => new MarginLabel(line.Name, new DataPoint(count - 1, paths[line.Index][^1]), line.Color)),
            options.Width);
        var model = Canvas.Create(top: PathAxis.TopMargin, right: labels.Margin);
        PathAxis.AddTo(model, report, count);
        model.Axes.Add(Canvas.Axis(AxisPosition.Left, "Coefficient per standard deviation"));
        model.AddRule(LineAnnotationType.Horizontal, 0, Canvas.Muted);
        model.AddRule(LineAnnotationType.Vertical, report.SelectedIndex, Canvas.Ink, LineStyle.Dash);
        model.Annotations.Add(labels);

        IEnumerable<int> unnamed = paths.Keys.Except(named.Select(line => line.Index));
        foreach (int feature in unnamed.OrderByDescending(feature => paths[feature].Max(Math.Abs)).Take(MostLines))
            model.AddLine(Points(paths[feature]), Canvas.Faint, 1);
        foreach (var (index, _, color) in Enumerable.Reverse(named))
            model.AddLine(Points(paths[index]), color, 2);
        return model.ToSvg("Coefficients along the path", options.Width, 440);
    }

    private static IEnumerable<UniLassoCoefficient> Selected(UniLassoPathPoint point) =>
        point.Coefficients.Where(coefficient => coefficient.Role == CoefficientRole.Selected);

    /// <summary>The line from just before the feature enters. A path of one point is drawn as a dash.</summary>
    private static IEnumerable<DataPoint> Points(double[] path) => path.Length == 1
        ? [new(-0.25, path[0]), new(0.25, path[0])]
        : path.Select((value, step) => new DataPoint(step, value)).Skip(Array.FindIndex(path, v => v != 0) - 1);
}
