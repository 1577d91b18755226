using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace Microsoft.ML.UniLasso.Reporting;

internal static class CoefficientPathsPlot
{
    // More lines than this only thicken the band around zero, and the file.
    private const int MostLines = 300;

    public static string Draw(UniLassoReport report, ReportOptions options)
    {
        var paths = new Dictionary<int, double[]>();
        for (int step = 0; step < report.Path.Count; step++)
        {
            foreach (var coefficient in report.Path[step].Coefficients)
            {
                if (!paths.TryGetValue(coefficient.Index, out double[]? path))
                    paths[coefficient.Index] = path = new double[report.Path.Count];
                path[step] = report.Effect(coefficient);
            }
        }
        if (paths.Count == 0)
            return Canvas.Empty("No feature enters the model at any λ.", options);

        var named = report.LargestFirst().Zip(Canvas.Palette, (coefficient, color) => (coefficient.Index, coefficient.Name, Color: color)).ToArray();
        var labels = new MarginLabels(
            named.Select(line => new MarginLabel(line.Name, new DataPoint(report.Path.Count - 1, paths[line.Index][^1]), line.Color)), options.Width);
        var model = Canvas.Create(top: PathAxis.TopMargin, right: labels.Margin);
        PathAxis.AddTo(model, report);
        model.Axes.Add(Canvas.Axis(AxisPosition.Left, "Coefficient per standard deviation"));
        model.AddRule(LineAnnotationType.Horizontal, 0, Canvas.Muted);
        model.AddRule(LineAnnotationType.Vertical, report.SelectedIndex, Canvas.Ink, LineStyle.Dash);
        model.Annotations.Add(labels);

        foreach (int feature in paths.Keys.Except(named.Select(line => line.Index)).OrderByDescending(feature => paths[feature].Max(Math.Abs)).Take(MostLines))
            model.AddLine(Points(paths[feature]), Canvas.Faint, 1);
        foreach (var (index, _, color) in Enumerable.Reverse(named))
            model.AddLine(Points(paths[index]), color, 2);
        return model.ToSvg("Coefficients along the path", options.Width, 440);
    }

    /// <summary>The line from just before the feature enters. A path of one point is drawn as a dash.</summary>
    private static IEnumerable<DataPoint> Points(double[] path) => path.Length == 1
        ? [new(-0.25, path[0]), new(0.25, path[0])]
        : path.Select((value, step) => new DataPoint(step, value)).Skip(Array.FindIndex(path, value => value != 0) - 1);
}
