using System.Xml.Linq;

namespace Microsoft.ML.UniLasso.Reporting;

/// <summary>A headline figure.</summary>
internal sealed record Fact(string Name, string Value, string Detail);

/// <summary>A table row. With fewer cells than headings, its last cell is a message that takes the rest of the row.</summary>
/// <param name="Cells">The text of each cell.</param>
/// <param name="Style">A class in page.css.</param>
/// <param name="Target">The id of a heading that the first cell links to.</param>
internal sealed record TableRow(IReadOnlyList<string> Cells, string? Style = null, string? Target = null);

/// <summary>Builds a page as a tree, so that no text can become markup. What it writes is both HTML and well-formed XML.</summary>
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

    public void Heading(string tag, string text, string? id = null) => _content.Add(Text(tag, text, Optional("id", id)));

    public void Paragraph(string text) => _content.Add(Text("p", text));

    public void Figure(string svg) => _content.Add(new XElement("figure", XElement.Parse(svg)));

    public void Facts(params Fact[] facts) => _content.Add(new XElement("dl", facts.Select(fact =>
        new XElement("div", Text("dt", fact.Name), Text("dd", fact.Value, Optional("class", "value")), Text("dd", fact.Detail)))));

    public void Warnings(IReadOnlyCollection<string> warnings)
    {
        if (warnings.Count > 0)
            _content.Add(new XElement("ul", Optional("class", "warnings"), Optional("aria-label", "Warnings"), warnings.Select(warning => Text("li", warning))));
    }

    /// <summary>The first column holds names, and the others numbers.</summary>
    public void Table(IReadOnlyList<string> headings, IEnumerable<TableRow> rows)
    {
        XElement Cell(TableRow row, int column) => column switch
        {
            0 when row.Target is { } id => new XElement("td", Optional("class", "text"), Text("a", row.Cells[0], Optional("href", "#" + id))),
            0 => Text("td", row.Cells[0], Optional("class", "text")),
            _ when column == row.Cells.Count - 1 && row.Cells.Count < headings.Count =>
                Text("td", row.Cells[column], Optional("class", "text"), new XAttribute("colspan", headings.Count - column)),
            _ => Text("td", row.Cells[column]),
        };

        TableRow[] body = [.. rows];
        bool scrolls = body.Length > MostRowsWithoutScrolling;
        _content.Add(new XElement("div", Optional("class", scrolls ? "table long" : "table"), new XElement(
            "table",
            new XElement("thead", new XElement("tr", headings.Select((heading, column) => Text("th", heading, Optional("class", column == 0 ? "text" : null))))),
            new XElement("tbody", "", body.Select(row => new XElement("tr", Optional("class", row.Style), row.Cells.Select((_, column) => Cell(row, column))))))));
        if (scrolls)
            _content.Add(Text("p", $"Scroll the table to see all {Display.Count(body.Length)} rows.", Optional("class", "hint")));
    }

    public override string ToString()
    {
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

    private static XElement Text(string tag, string text, params XAttribute?[] attributes) => new(tag, attributes, Display.Clean(text));

    private static XAttribute? Optional(string name, string? value) => value is null ? null : new XAttribute(name, value);
}
