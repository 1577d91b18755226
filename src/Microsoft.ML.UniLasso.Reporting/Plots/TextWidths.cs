using System.Globalization;
using OxyPlot;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>
/// Measures text without a font. The reader's is unknown, so these are the widths of a broad one. OxyPlot's own
/// estimate is so narrow that legends and axis titles collide. It takes a measurer in the form of a context that draws
/// nothing.
/// </summary>
internal sealed class TextWidths : ClippingRenderContext
{
    public static double Of(string text) => Characters(text).Sum(character => Canvas.FontSize * character[0] switch
    {
        'i' or 'j' or 'l' or 'I' or 'f' or 't' or 'r' or ' ' or '.' or ',' or '-' => 0.4,
        'm' or 'w' or 'M' or 'W' or '@' or '%' or >= '\u1100' => 1.03,
        _ => char.IsUpper(character[0]) ? 0.76 : 0.64,
    });

    /// <summary>Cuts out the middle, because related features tend to differ at the start or at the end.</summary>
    public static string Shorten(string text, double room)
    {
        if (Of(text) <= room)
            return text;

        var characters = Characters(text).ToList();
        int Fitting(IEnumerable<string> end)
        {
            double used = Of("…") / 2;
            int count = 0;
            foreach (string character in end)
            {
                used += Of(character);
                if (used > room / 2)
                    break;
                count++;
            }

            return count;
        }

        int head = Fitting(characters), tail = Fitting(Enumerable.Reverse(characters));
        return string.Concat([.. characters.Take(head), "…", .. characters.TakeLast(tail)]);
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(Of(text) * fontSize / Canvas.FontSize, 1.15 * fontSize);

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin) => throw new NotSupportedException();

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness,
        EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
            throw new NotSupportedException();

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize) => throw new NotSupportedException();

    protected override void SetClip(OxyRect clippingRectangle) => throw new NotSupportedException();

    protected override void ResetClip() => throw new NotSupportedException();

    private static IEnumerable<string> Characters(string text)
    {
        for (var elements = StringInfo.GetTextElementEnumerator(text); elements.MoveNext();)
            yield return elements.GetTextElement();
    }
}
