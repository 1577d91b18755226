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

    public static JsonSerializerOptions OneLineJson => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public TextWriter Output => output;

    public TextWriter Error => error;

    /// <summary>Whether a person is watching standard output.</summary>
    public bool ShowsOutput { get; init; }

    /// <summary>Whether a person is watching standard error.</summary>
    public bool ShowsProgress { get; init; }

    /// <summary>The warnings so far, for the JSON result.</summary>
    public JsonArray Warnings => Json.Array(_warnings);

    /// <summary>Text from a file must not move the cursor, change colours or break a line.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    public void Warn(string message)
    {
        _warnings.Add(message);
        error.WriteLine($"warning: {Printable(message)}");
    }

    public void Fail(string message) => error.WriteLine($"error: {Printable(message)}");

    public void WriteLine(string line = "") => output.WriteLine(Printable(line));

    public void WriteSaved(string what, OutputFile? file)
    {
        if (file is not null)
            WriteLine($"Saved {what} as {file.Name}.");
    }

    public void WriteJson(JsonObject result) => output.WriteLine(result.ToJsonString(Indented));

    /// <summary>A table whose first column is text, and whose others are aligned to the right.</summary>
    public void WriteTable(IReadOnlyList<string> headings, IEnumerable<IEnumerable<string>> rows)
    {
        var table = new Table().Border(ShowsOutput ? TableBorder.Rounded : TableBorder.Markdown);
        for (int i = 0; i < headings.Count; i++)
            table.AddColumn(new TableColumn(new Text(headings[i])) { Alignment = i == 0 ? Justify.Left : Justify.Right });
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
        foreach (var line in plain.ToString().TrimEnd().AsSpan().EnumerateLines())
            output.WriteLine(line.TrimEnd());
        output.WriteLine();
    }

    /// <summary>Runs work under a line of status, which the work can change. Only a person gets to see it.</summary>
    public T WithStatus<T>(string status, Func<Action<string>, T> work) => ShowsProgress
        ? ConsoleOn(error, isWatched: true).Status().Start(Markup.Escape(status), context => work(text => context.Status = Markup.Escape(text)))
        : work(_ => { });

    private static IAnsiConsole ConsoleOn(TextWriter writer, bool isWatched)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isWatched ? AnsiSupport.Detect : AnsiSupport.No,
            Interactive = isWatched ? InteractionSupport.Yes : InteractionSupport.No,
            // The default enrichers switch colours on wherever they find a build server.
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (!isWatched)
            console.Profile.Width = UnlimitedWidth;
        return console;
    }
}
