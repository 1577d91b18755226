using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>The look that all plots share, and their export.</summary>
internal static class Canvas
{
    public const string Font = "Helvetica, Arial, sans-serif";
    public const double FontSize = 12;

    public static readonly OxyColor Ink = OxyColor.Parse("#1F2933");
    public static readonly OxyColor Muted = OxyColor.Parse("#8793A1");
    public static readonly OxyColor Faint = OxyColor.Parse("#C9D0D8");
    public static readonly OxyColor Grid = OxyColor.Parse("#ECEFF2");

    // The first five are from Okabe and Ito's palette, which colour-blind readers can tell apart.
    public static readonly OxyColor[] Palette = Array.ConvertAll(
        ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#5B4B9E", "#3AA0D8", "#8C5A2B", "#6B7F1A", "#A51C45"],
        OxyColor.Parse);

    public static OxyColor Blue => Palette[0];

    public static OxyColor Orange => Palette[1];

    public static OxyColor Green => Palette[2];

    /// <summary>A margin of NaN is as wide as its axis needs.</summary>
    public static PlotModel Create(double left = double.NaN, double top = 8, double right = 24) => new()
    {
        Culture = CultureInfo.InvariantCulture,
        Background = OxyColors.White,
        DefaultFont = Font,
        DefaultFontSize = FontSize,
        TextColor = Ink,
        PlotAreaBorderColor = Faint,
        PlotMargins = new OxyThickness(left, top, right, 44),
    };

    public static LinearAxis Axis(AxisPosition position, string? title) => Style(
        new LinearAxis
        {
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = Grid,
            MinimumPadding = 0.05,
            MaximumPadding = 0.05,
            LabelFormatter = value => Display.Number(value, 6),
        },
        position,
        title);

    public static T Style<T>(T axis, AxisPosition position, string? title)
        where T : Axis
    {
        axis.Position = position;
        axis.Title = title;
        axis.TicklineColor = Faint;
        axis.MajorTickSize = 4;
        axis.MinorTickSize = 0;
        axis.AxisTitleDistance = 10;
        return axis;
    }

    /// <summary>Sets an axis to a range and a little more.</summary>
    public static void Cover(this Axis axis, double lowest, double highest)
    {
        axis.Minimum = lowest - Room(lowest, highest);
        axis.Maximum = highest + Room(lowest, highest);
    }

    /// <summary>The room to leave beyond each end of a range, which may be a single value but for rounding.</summary>
    public static double Room(double lowest, double highest) => highest - lowest > 1e-9 * Math.Abs(highest)
        ? 0.05 * (highest - lowest)
        : Math.Max(0.05 * Math.Abs(highest), 0.05);

    /// <summary>
    /// Adds a legend above the plot. Its entries must be our own words: OxyPlot reads markup in them.
    /// </summary>
    public static void AddLegend(this PlotModel model) => model.Legends.Add(new Legend
    {
        LegendPlacement = LegendPlacement.Outside,
        LegendPosition = LegendPosition.TopLeft,
        LegendOrientation = LegendOrientation.Horizontal,
        LegendItemSpacing = 16,
        LegendMargin = 0,
    });

    public static void AddRule(
        this PlotModel model, LineAnnotationType direction, double at, OxyColor color,
        LineStyle style = LineStyle.Solid)
    {
        model.Annotations.Add(new LineAnnotation
        {
            Type = direction,
            X = at,
            Y = at,
            Color = color,
            LineStyle = style,
            Layer = AnnotationLayer.BelowSeries,
        });
    }

    public static void AddLine(this PlotModel model, IEnumerable<DataPoint> points, OxyColor color, double thickness)
    {
        var line = new LineSeries { Color = color, StrokeThickness = thickness, LineJoin = LineJoin.Round };
        line.Points.AddRange(points);
        model.Series.Add(line);
    }

    /// <summary>Draws each error either side of its point. OxyPlot's own error bars reach half as far.</summary>
    public static void AddErrorBars(
        this PlotModel model, IEnumerable<(DataPoint At, double Error)> bars, OxyColor color) =>
        model.AddBars(bars.Select(bar => (bar.At.X, bar.At.Y - bar.Error, bar.At.Y + bar.Error)), color);

    public static void AddBars(
        this PlotModel model, IEnumerable<(double X, double From, double To)> bars, OxyColor color)
    {
        IEnumerable<DataPoint> ends =
            bars.SelectMany(bar => new[] { new(bar.X, bar.From), new(bar.X, bar.To), DataPoint.Undefined });
        model.AddLine(ends, color, 1.5);
    }

    public static void AddMarkers(
        this PlotModel model,
        IEnumerable<DataPoint> points,
        OxyColor color,
        double size,
        MarkerType type = MarkerType.Circle,
        string? title = null)
    {
        var markers = new ScatterSeries { Title = title, MarkerType = type, MarkerSize = size, MarkerFill = color };
        markers.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        model.Series.Add(markers);
    }

    /// <summary>Draws text as it is, centred on a height.</summary>
    public static void DrawLabel(
        this IRenderContext rc, ScreenPoint at, string text, OxyColor color, HorizontalAlignment side,
        bool bold = false)
    {
        double weight = bold ? FontWeights.Bold : FontWeights.Normal;
        rc.DrawText(at, text, color, Font, FontSize, weight, 0, side, VerticalAlignment.Middle);
    }

    /// <summary>A plot that says why it has nothing to show.</summary>
    public static string Empty(string message, ReportOptions options)
    {
        var model = new PlotModel
        {
            Subtitle = message,
            DefaultFont = Font,
            SubtitleColor = Muted,
            PlotAreaBorderThickness = default,
        };
        return model.ToSvg(message, options.Width, 40);
    }

    public static string ToSvg(this PlotModel model, string description, int width, int height)
    {
        string exported = SvgExporter.ExportToString(model, width, height, isDocument: false, new TextWidths());
        if (model.GetLastPlotException() is { } failure)
            throw new InvalidOperationException($"The plot could not be drawn: {failure.Message}", failure);

        var svg = XElement.Parse(exported);
        svg.SetAttributeValue("viewBox", FormattableString.Invariant($"0 0 {width} {height}"));
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", description);

        // OxyPlot numbers the clip paths of every plot from 1, and ids are shared by all the plots on a page.
        string prefix = "p" + Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(exported)), 0, 4);
        foreach (var attribute in svg.Descendants().Attributes().Where(a => a.Name == "id" || a.Name == "clip-path"))
            attribute.Value = attribute.Value.Replace("clipPath", prefix + "-", StringComparison.Ordinal);
        return svg.ToString(SaveOptions.DisableFormatting);
    }
}
