using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Spectre.Console;

namespace Microsoft.ML.UniLasso.Cli.Output;

/// <summary>Results go to standard output; progress, warnings and errors to standard error.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    // Output that goes to a file or a pipe is never wrapped.
    private const int UnlimitedWidth = 4000;

    private static readonly JsonSerializerOptions Indented = new(OneLineJson) { WriteIndented = true };

    private readonly List<string> _warnings = [];
    private readonly StatusLine _status = new(error);

    public static JsonSerializerOptions OneLineJson => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Standard output, once any line of status is out of its way.</summary>
    public TextWriter Output
    {
        get
        {
            _status.Clear();
            return output;
        }
    }

    public TextWriter Error => error;

    /// <summary>Whether a person is watching standard output.</summary>
    public bool ShowsOutput { get; init; }

    /// <summary>Whether a person is watching standard error.</summary>
    public bool ShowsProgress
    {
        init => _status.IsWatched = value;
    }

    /// <summary>The warnings so far, for the JSON result and the page.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>Text from a file must not move the cursor, change colours or break a line.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public Feedback Feedback(CancellationToken cancellation) =>
        new(Warn, status => _status.Show(Printable(status)), cancellation);

    public void Warn(string message)
    {
        _warnings.Add(message);
        _status.WriteLine($"warning: {Printable(message)}");
    }

    public void Fail(string message) => _status.WriteLine($"error: {Printable(message)}");

    public void WriteLine(string line = "") => Output.WriteLine(Printable(line));

    public void WriteSaved(string what, OutputFile? file)
    {
        if (file is not null)
            WriteLine($"Saved {what} as {file.Name}.");
    }

    /// <summary>Prints a command's JSON result, with the warnings last.</summary>
    public void WriteResult(JsonObject result)
    {
        result["warnings"] = Json.Array(_warnings);
        Output.WriteLine(result.ToJsonString(Indented));
    }

    /// <summary>A table whose columns are aligned to the right, but for the first and any that are named.</summary>
    public void WriteTable(
        IReadOnlyList<string> headings, IEnumerable<IEnumerable<string>> rows, params int[] textColumns)
    {
        _status.Clear();
        var table = new Table().Border(ShowsOutput ? TableBorder.Rounded : TableBorder.Markdown);
        for (int i = 0; i < headings.Count; i++)
        {
            Justify alignment = i == 0 || textColumns.Contains(i) ? Justify.Left : Justify.Right;
            table.AddColumn(new TableColumn(new Text(Printable(headings[i]))) { Alignment = alignment });
        }

        foreach (var row in rows)
            table.AddRow(row.Select(cell => new Text(Printable(cell))));
        if (ShowsOutput)
        {
            ConsoleOn(output, isWatched: true).Write(table);
            output.WriteLine();
            return;
        }

        // The Markdown border pads its first and last line with spaces.
        using var plain = new StringWriter();
        ConsoleOn(plain, isWatched: false).Write(table);
        foreach (string line in plain.ToString().TrimEnd().Split('\n'))
            output.WriteLine(line.TrimEnd());
        output.WriteLine();
    }

    private static IAnsiConsole ConsoleOn(TextWriter writer, bool isWatched)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isWatched ? AnsiSupport.Detect : AnsiSupport.No,
            // The default enrichers switch colours on wherever they find a build server.
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (!isWatched)
            console.Profile.Width = UnlimitedWidth;
        return console;
    }
}
