using Microsoft.ML.UniLasso.Model;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>
/// An axis with one step for each point of a path. On the default grid that is a logarithmic axis of λ, but it also has
/// room for λ = 0 and for the polish, whose λ starts again.
/// </summary>
internal sealed class PathAxis : LinearAxis
{
    public const double TopMargin = 44;
    private const double TickSpacing = 75;

    private readonly int _count;

    private PathAxis(UniLassoReport report, int count, Func<UniLassoPathPoint, string> label)
    {
        _count = count;
        Minimum = -0.5 - (_count * 0.005);
        Maximum = _count - 1 - Minimum;
        LabelFormatter = position => label(report.Path[(int)position]);
    }

    /// <summary>
    /// Puts λ below the plot and the number of features above it, and shades the polish, for the first points of the
    /// path.
    /// </summary>
    public static void AddTo(PlotModel model, UniLassoReport report, int count)
    {
        int unpolished = report.Path.Count(point => !point.IsPolish);
        bool polished = unpolished < count;
        var lambdas = new PathAxis(report, count, point => Display.Number(point.Lambda, 2));
        var sizes = new PathAxis(report, count, point => Display.Count(point.SelectedCount()));
        string title = polished ? "Penalty λ (shaded: the polish, with its own λ)" : "Penalty λ";
        model.Axes.Add(Canvas.Style(lambdas, AxisPosition.Bottom, title));
        model.Axes.Add(Canvas.Style(sizes, AxisPosition.Top, "Features in the model"));
        if (polished)
        {
            model.Annotations.Add(new RectangleAnnotation
            {
                MinimumX = unpolished - 0.5,
                MaximumX = lambdas.Maximum,
                Fill = OxyColor.FromAColor(22, Canvas.Palette[4]),
                Layer = AnnotationLayer.BelowAxes,
            });
        }
    }

    public override void GetTickValues(
        out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        int steps = Math.Max(1, (int)(PlotModel.PlotArea.Width / TickSpacing));
        double Position(int step) => Math.Round((double)step * (_count - 1) / steps);
        majorTickValues = [.. Enumerable.Range(0, steps + 1).Select(Position).Distinct()];
        majorLabelValues = majorTickValues;
        minorTickValues = [];
    }
}
