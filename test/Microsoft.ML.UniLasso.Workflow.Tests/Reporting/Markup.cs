using System.Globalization;
using System.Xml.Linq;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Reads pages and plots back.</summary>
internal static class Markup
{
    public static IEnumerable<XElement> All(this XContainer root, string tag) =>
        root.Descendants().Where(element => element.Name.LocalName == tag);

    public static string[] Texts(this XContainer root, string tag) =>
        [.. root.All(tag).Select(element => element.Value)];

    public static double Number(this XElement element, string attribute) =>
        double.Parse(element.Attribute(attribute)!.Value, CultureInfo.InvariantCulture);

    public static bool IsStyled(this XElement element, string style) =>
        element.Attribute("style")?.Value.Contains(style, StringComparison.Ordinal) == true;

    /// <summary>Where a <c>text</c> element is anchored.</summary>
    public static (double X, double Y) Anchor(this XElement text) =>
        text.Attribute("transform")!.Value.Split('(', ',', ')') is [_, var x, var y, ..]
            ? (double.Parse(x, CultureInfo.InvariantCulture), double.Parse(y, CultureInfo.InvariantCulture))
            : throw new FormatException(text.ToString());

    /// <summary>Parses a page, and checks what must hold of every page.</summary>
    public static XDocument Page(string html)
    {
        var page = XDocument.Parse(html);
        Assert.Subset(
            new HashSet<string>(("html head meta title style body main h1 h2 h3 p a dl dt dd div ul li figure table "
                + "thead tbody tr th td details summary b svg defs clipPath g rect text ellipse polyline polygon")
                .Split(' ')),
            page.Descendants().Select(element => element.Name.LocalName).ToHashSet());
        Assert.DoesNotMatch("NaN|Infinity|∞", html);

        // Outside SVG, a browser takes <td /> for an opening tag.
        Assert.All(page.Descendants().Where(element => element.IsEmpty && element.Name.Namespace == XNamespace.None),
            element => Assert.Equal("meta", element.Name));

        var attributes = page.Descendants().Attributes().ToArray();
        string[] ids =
            [.. attributes.Where(attribute => attribute.Name == "id").Select(attribute => "#" + attribute.Value)];
        Assert.Distinct(ids);
        Assert.All(attributes.Where(attribute => attribute.Name.LocalName is "href" or "src"),
            link => Assert.Contains(link.Value, ids));
        Assert.All(attributes.Where(attribute => attribute.Name == "clip-path"),
            clip => Assert.Contains(clip.Value[4..^1], ids));
        return page;
    }
}
