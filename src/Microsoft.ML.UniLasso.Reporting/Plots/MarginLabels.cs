using OxyPlot;
using OxyPlot.Annotations;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>A name that belongs to a point of a plot.</summary>
internal sealed record MarginLabel(string Text, DataPoint Point, OxyColor Color)
{
    /// <summary>With its text cleaned, and shortened to about a third of the plot.</summary>
    public MarginLabel Fitted(int plotWidth) =>
        this with { Text = TextWidths.Shorten(Display.Clean(Text), plotWidth * 0.32) };
}

/// <summary>
/// Names in the left or right margin, shortened to fit and moved apart. Users' names are drawn only here: OxyPlot's own
/// labels would read <c>x_{1}</c> as a subscript, and would overlap.
/// </summary>
internal sealed class MarginLabels : Annotation
{
    public const double LineHeight = 16;
    private const double Gap = 22;

    private readonly MarginLabel[] _labels;
    private readonly bool _onLeft;

    /// <summary>
    /// Labels on the right are joined to their points by a line. Those on the left name rows, and need none.
    /// </summary>
    public MarginLabels(IEnumerable<MarginLabel> labels, int plotWidth, bool onLeft = false)
    {
        _labels = [.. labels.Select(label => label.Fitted(plotWidth))];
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
            {
                ScreenPoint[] line = [point, new(area.Right, point.Y), new(area.Right + Gap - 4, y)];
                OxyColor color = OxyColor.FromAColor(170, label.Color);
                rc.DrawLine(line, color, 1, EdgeRenderingMode.PreferGeometricAccuracy, [2, 3]);
            }

            var at = new ScreenPoint(_onLeft ? area.Left - 8 : area.Right + Gap, y);
            rc.DrawLabel(at, label.Text, label.Color, _onLeft ? HorizontalAlignment.Right : HorizontalAlignment.Left);
        }
    }

    /// <summary>Moves ascending positions a line apart, each crowd staying centred on where it was.</summary>
    private static double[] Spread(double[] wanted, double top, double bottom)
    {
        var crowds = new List<(double Centre, int Count)>();
        double First((double Centre, int Count) crowd)
        {
            double height = (crowd.Count - 1) * LineHeight;
            return Math.Max(top, Math.Min(crowd.Centre - height / 2, bottom - height));
        }

        foreach (double y in wanted)
        {
            (double Centre, int Count) crowd = (y, 1);
            while (crowds is [.., var last] && First(last) + (last.Count * LineHeight) > First(crowd))
            {
                int count = last.Count + crowd.Count;
                crowd = ((last.Centre * last.Count + crowd.Centre * crowd.Count) / count, count);
                crowds.RemoveAt(crowds.Count - 1);
            }
            crowds.Add(crowd);
        }
        return [.. crowds.SelectMany(crowd =>
            Enumerable.Range(0, crowd.Count).Select(line => First(crowd) + (line * LineHeight)))];
    }
}
