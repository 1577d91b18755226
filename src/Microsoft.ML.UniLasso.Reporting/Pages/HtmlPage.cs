using System.Xml.Linq;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>A headline figure, with a line for each detail.</summary>
internal sealed record Fact(string Name, string Value, params string[] Details);

internal sealed record Term(string Name, string Meaning);

/// <summary>
/// A table row. With fewer cells than headings, its last cell is a message that takes the rest of it.
/// </summary>
internal sealed record TableRow(IReadOnlyList<string> Cells)
{
    /// <summary>A class in page.css.</summary>
    public string? Style { get; init; }

    /// <summary>The id of a heading that the first cell links to.</summary>
    public string? Target { get; init; }

    /// <summary>A cell to highlight.</summary>
    public int? Marked { get; init; }
}

/// <summary>
/// Builds a page as a tree, so that no text can become markup. It writes both HTML and well-formed XML.
/// </summary>
internal sealed class HtmlPage
{
    private const int MostRowsWithoutScrolling = 30;

    private readonly string _title;
    private readonly XElement _content = new("main");

    public HtmlPage(string title)
    {
        _title = title;
        Heading("h1", title);
    }

    public void Heading(string tag, string text, string? id = null) =>
        _content.Add(Text(tag, text, Optional("id", id)));

    public void Paragraph(string text) => _content.Add(Text("p", text));

    /// <summary>A plot as wide as the page. On a narrow screen it scrolls, so that its text stays legible.</summary>
    public void Figure(string svg) => _content.Add(new XElement("figure", Class("wide"), XElement.Parse(svg)));

    /// <summary>Plots side by side, or on a narrow screen one below the other.</summary>
    public void SmallFigures(IReadOnlyList<(string Svg, string Caption)> figures)
    {
        IEnumerable<XElement> each =
            figures.Select(figure => new XElement("figure", XElement.Parse(figure.Svg), Text("p", figure.Caption)));
        if (figures.Count > 0)
            _content.Add(new XElement("div", Class(figures.Count == 1 ? "small alone" : "small"), each));
    }

    public void Facts(params Fact[] facts) => _content.Add(new XElement("dl", facts.Select(fact => new XElement(
        "div",
        Text("dt", fact.Name),
        Text("dd", fact.Value, Class("value")),
        fact.Details.Select(detail => Text("dd", detail))))));

    /// <summary>Folded away until the reader asks for them.</summary>
    public void Terms(IEnumerable<Term> terms) => _content.Add(new XElement(
        "details",
        Text("summary", "What these figures mean"),
        terms.Select(term => new XElement("p", Text("b", term.Name + ":"), " " + term.Meaning))));

    public void Warnings(IReadOnlyCollection<string> warnings)
    {
        IEnumerable<XElement> items = warnings.Select(warning => Text("li", warning));
        if (warnings.Count > 0)
            _content.Add(new XElement("ul", Class("warnings"), Optional("aria-label", "Warnings"), items));
    }

    /// <summary>The first column holds names, and the others numbers. The style is a class in page.css.</summary>
    public void Table(IReadOnlyList<string> headings, IEnumerable<TableRow> rows, string? style = null)
    {
        XElement Cell(TableRow row, string text, int column) => column switch
        {
            0 when row.Target is { } id =>
                new XElement("td", Class("text"), Text("a", text, Optional("href", "#" + id))),
            0 => Text("td", text, Class("text")),
            _ when column == row.Cells.Count - 1 && row.Cells.Count < headings.Count =>
                Text("td", text, Class("text"), new XAttribute("colspan", headings.Count - column)),
            _ => Text("td", text, Class(column == row.Marked ? "marked" : null)),
        };

        IEnumerable<XElement> head =
            headings.Select((text, column) => Text("th", text, Class(column == 0 ? "text" : null)));
        XElement[] body = [.. rows.Select(row =>
            new XElement("tr", Class(row.Style), row.Cells.Select((text, column) => Cell(row, text, column))))];
        bool scrolls = body.Length > MostRowsWithoutScrolling;
        var table = new XElement(
            "table", Class(style), new XElement("thead", new XElement("tr", head)), new XElement("tbody", "", body));
        _content.Add(new XElement("div", Class(scrolls ? "table long" : "table"), table));
        if (scrolls)
            _content.Add(Text("p", $"Scroll the table to see all {Display.Count(body.Length)} rows.", Class("hint")));
    }

    /// <summary>Adds the caller's own tables, and gives the page.</summary>
    public string Finish(ReportOptions options)
    {
        foreach (ReportTable table in options.Tables)
        {
            Heading("h2", table.Title);
            Table(table.ColumnHeadings, table.Rows.Select(row => new TableRow(row)), "words");
        }

        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("page.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8" />
            <meta name="viewport" content="width=device-width, initial-scale=1" />
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
            {Text("title", _title)}
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>{_content.ToString(SaveOptions.DisableFormatting)}</body>
            </html>

            """;
    }

    private static XElement Text(string tag, string text, params XAttribute?[] attributes) =>
        new(tag, attributes, Display.Clean(text));

    private static XAttribute? Class(string? name) => Optional("class", name);

    private static XAttribute? Optional(string name, string? value) =>
        value is null ? null : new XAttribute(name, value);
}
