using OxyPlot;
using OxyPlot.Annotations;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>
/// A number beside each point, and the names by number in the right margin. Points often lie on top of each other, so
/// each number takes the nearest free place and is joined to its point by a line.
/// </summary>
internal sealed class NumberedPoints(IEnumerable<(int Number, MarginLabel Label)> points, int plotWidth) : Annotation
{
    public const double LineHeight = 18;
    private const double NameIndent = 40, Clearance = 15;
    private const int Directions = 12, Rings = 8;

    private readonly (int Number, MarginLabel Label)[] _points =
        [.. points.Select(point => (point.Number, point.Label.Fitted(plotWidth)))];

    public double Margin => NameIndent + _points.Max(point => TextWidths.Of(point.Label.Text));

    public override OxyRect GetClippingRect() => OxyRect.Everything;

    public override void Render(IRenderContext rc)
    {
        OxyRect area = PlotModel.PlotArea;
        List<ScreenPoint> taken = [.. _points.Select(point => Transform(point.Label.Point))];
        for (int i = 0; i < _points.Length; i++)
        {
            (string number, MarginLabel label) = (Display.Count(_points[i].Number), _points[i].Label);
            ScreenPoint point = taken[i], place = FreePlace(point, taken, area);
            taken.Add(place);
            ScreenVector outward = (place - point) * (1 / point.DistanceTo(place));
            rc.DrawLine([point, place - outward * 8], label.Color, 1, EdgeRenderingMode.PreferGeometricAccuracy);
            rc.DrawLabel(place, number, label.Color, HorizontalAlignment.Center, bold: true);

            double x = area.Right + NameIndent, y = area.Top + (i + 0.5) * LineHeight;
            rc.DrawLabel(new(x - 8, y), number, label.Color, HorizontalAlignment.Right, bold: true);
            rc.DrawLabel(new(x, y), label.Text, label.Color, HorizontalAlignment.Left);
        }
    }

    private static ScreenPoint FreePlace(ScreenPoint point, List<ScreenPoint> taken, OxyRect area)
    {
        // Straight up and down is where the point's own error bar is.
        ScreenPoint[] places =
        [
            .. from ring in Enumerable.Range(0, Rings)
               from direction in Enumerable.Range(0, Directions)
               where direction % (Directions / 2) != Directions / 4
               let angle = 2 * Math.PI * direction / Directions
               select point + new ScreenVector(Math.Cos(angle), -Math.Sin(angle)) * (19 + 12 * ring),
        ];
        OxyRect inside = area.Deflate(new OxyThickness(7));
        return places.FirstOrDefault(
            place => inside.Contains(place) && taken.TrueForAll(other => other.DistanceTo(place) >= Clearance),
            places[0]);
    }
}
