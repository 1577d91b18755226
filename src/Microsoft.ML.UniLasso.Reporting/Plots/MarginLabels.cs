using OxyPlot;
using OxyPlot.Annotations;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>A name that belongs to a point of a plot.</summary>
internal sealed record MarginLabel(string Text, DataPoint Point, OxyColor Color);

/// <summary>
/// Names in the left or right margin, shortened to fit and moved apart. Users' names are drawn only here: OxyPlot's own labels
/// would read <c>x_{1}</c> as a subscript, and would overlap.
/// </summary>
internal sealed class MarginLabels : Annotation
{
    public const double LineHeight = 16;
    private const double Gap = 22;

    private readonly MarginLabel[] _labels;
    private readonly bool _onLeft;

    /// <summary>Labels on the right are joined to their points by a line. Those on the left name rows, and need none.</summary>
    public MarginLabels(IEnumerable<MarginLabel> labels, int plotWidth, bool onLeft = false)
    {
        _labels = [.. labels.Select(label => label with { Text = TextWidths.Shorten(Display.Clean(label.Text), plotWidth * 0.32) })];
        _onLeft = onLeft;
    }

    public double Margin => Gap + _labels.Select(label => TextWidths.Of(label.Text)).DefaultIfEmpty().Max();

    public override OxyRect GetClippingRect() => OxyRect.Everything;

    public override void Render(IRenderContext rc)
    {
        var area = PlotModel.PlotArea;
        var labels = _labels.OrderBy(label => Transform(label.Point).Y).ToArray();
        double[] heights = Spread(Array.ConvertAll(labels, label => Transform(label.Point).Y), area.Top, area.Bottom);
        foreach (var (label, y) in labels.Zip(heights))
        {
            var point = Transform(label.Point);
            if (!_onLeft)
                rc.DrawLine([point, new(area.Right, point.Y), new(area.Right + Gap - 4, y)], OxyColor.FromAColor(170, label.Color), 1,
                    EdgeRenderingMode.PreferGeometricAccuracy, [2, 3]);
            rc.DrawText(
                new ScreenPoint(_onLeft ? area.Left - 8 : area.Right + Gap, y), label.Text, label.Color, Canvas.Font, Canvas.FontSize, FontWeights.Normal, 0,
                _onLeft ? HorizontalAlignment.Right : HorizontalAlignment.Left, VerticalAlignment.Middle);
        }
    }

    /// <summary>Moves ascending positions a line apart, each crowd staying centred on where it was.</summary>
    private static double[] Spread(double[] wanted, double top, double bottom)
    {
        var crowds = new List<(double Centre, int Count)>();
        double First((double Centre, int Count) crowd) =>
            Math.Max(top, Math.Min(crowd.Centre - ((crowd.Count - 1) * LineHeight / 2), bottom - ((crowd.Count - 1) * LineHeight)));
        foreach (double y in wanted)
        {
            (double Centre, int Count) crowd = (y, 1);
            while (crowds is [.., var last] && First(last) + (last.Count * LineHeight) > First(crowd))
            {
                crowd = (((last.Centre * last.Count) + (crowd.Centre * crowd.Count)) / (last.Count + crowd.Count), last.Count + crowd.Count);
                crowds.RemoveAt(crowds.Count - 1);
            }
            crowds.Add(crowd);
        }
        return [.. crowds.SelectMany(crowd => Enumerable.Range(0, crowd.Count).Select(line => First(crowd) + (line * LineHeight)))];
    }
}
