using Microsoft.ML.UniLasso.Cli.Formats;
using Microsoft.ML.UniLasso.Files;
using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>A file's columns, and a way to go through its rows as often as needed.</summary>
internal sealed class Table
{
    private static readonly string[] MissingInVersionOne = ["NA", "N/A", "#N/A", "NaN", "NULL", "?"];
    private static readonly string[] UsualMissing =
    [
        .. MissingInVersionOne, ".", "<NA>", "NaT", "\\N",
        "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!",
    ];

    private readonly ILookup<string, int> _byKey;
    private readonly string[] _missing;
    private readonly string[] _usualMissing;
    private readonly HashSet<int> _keepingNa;

    public Table(Source source, ReadingOptions options, Feedback feedback)
    {
        Source = source;
        Options = options;
        Feedback = feedback;
        _byKey = NamedColumns.ToLookup(column => Cells.NameKey(Names[column]));
        _missing = [.. options.Missing];
        _usualMissing = options.IsForVersionOne ? MissingInVersionOne : UsualMissing;
        _keepingNa = [.. options.KeepNa.SelectMany(SplitNames).SelectMany(FindAll)];
    }

    public Source Source { get; }

    public string FileName => Source.Name;

    public ReadingOptions Options { get; }

    public Feedback Feedback { get; }

    /// <summary>The name of each column; empty where the header gives none.</summary>
    public IReadOnlyList<string> Names => Source.Layout.Names;

    public IEnumerable<int> NamedColumns => Enumerable.Range(0, Names.Count).Where(column => Names[column].Length > 0);

    /// <summary>The lines that have turned out not to be rows, such as a total. No later pass sees them.</summary>
    public HashSet<int> ExcludedLines { get; } = [];

    /// <summary>Opens a file. The expected names tell its header from the lines above it.</summary>
    public static Table Open(
        string path, ReadingOptions options, IEnumerable<string> expectedNames, Scratch scratch, Feedback feedback)
    {
        Table OpenPlain(string path, FormatOptions format, IEnumerable<string> names) =>
            new(DataFile.Open(path, format, names, scratch, feedback), options, feedback);

        Table table = options.IsTransposed
            ? OpenPlain(path, options.Format with { HasHeader = options.Format.HasHeader ?? true }, [])
            : OpenPlain(path, options.Format, expectedNames);
        if (options.IsTransposed)
            table = new Table(Transposition.Of(table, scratch), options, feedback);
        if (options.LabelsPath is null)
            return table;
        var format = new FormatOptions { Encoding = options.Format.Encoding, HasHeader = true };
        Table labels = OpenPlain(options.LabelsPath, format, expectedNames);
        return new Table(LabelJoin.Of(table, labels, scratch), options, feedback);
    }

    public Rows ReadRows() => new(this);

    public bool KeepsNa(int column) => _keepingNa.Contains(column);

    public bool IsMissing(ReadOnlySpan<char> content, int column) => content.IsEmpty || IsOneOf(_missing, content)
        || (content[0] is not ('-' or (>= '0' and <= '9')) && IsOneOf(_usualMissing, content) && !KeepsNa(column));

    /// <summary>The columns with exactly this name or, if there are none, with another spelling of it.</summary>
    public int[] FindAll(string name)
    {
        int[] alike = [.. _byKey[Cells.NameKey(name)]];
        string wanted = Cells.Text(name.AsSpan().Trim());
        int[] exact = [.. alike.Where(column => Names[column] == wanted)];
        return exact.Length > 0 ? exact : alike;
    }

    public int? Find(string name) => FindAll(name) switch
    {
        [] => null,
        [int only] => only,
        var several => throw new ToolException(
            $"{FileName}: {Source.Terms.Cell}s {several[0] + 1} and {several[1] + 1} are both called {Quote(name)}. "
            + "Give each its own name."),
    };

    /// <summary>The column that a flag names.</summary>
    public int Require(string name, string flag) => Find(name) ?? throw NoSuchColumn(name, flag);

    /// <summary>The columns that a flag names, each value being one name or several with commas between.</summary>
    public int[] RequireAll(IEnumerable<string> values, string flag) => [.. values
        .SelectMany(SplitNames)
        .SelectMany(name => FindAll(name) is { Length: > 0 } found ? found : throw NoSuchColumn(name, flag))];

    /// <summary>What the header holds, for a message about a column that it lacks.</summary>
    public string DescribeHeader()
    {
        if (!Source.Layout.HasHeader)
            return $"It has no header, so its columns are named 1 to {Names.Count}.";
        string place = Source.Layout.FirstLine > 0 ? $" ({Line(Source.Layout.FirstLine)})" : "";
        return $"Its header{place} has {List([.. NamedColumns.Select(column => Names[column])])}.";
    }

    /// <summary>Where a row is, in the terms of the file's format: line 7.</summary>
    public string Line(int line) => $"{Source.Terms.Record} {line}";

    /// <summary>The start of a message about one cell.</summary>
    public string Place(int line, int column) =>
        $"{FileName}, {Line(line)}, {Source.Terms.Cell} {Quote(Names[column])}";

    /// <summary>The start of a message about a cell: its place and its text.</summary>
    public string Describe(Cell cell) => $"{Place(cell.Line, cell.Column)}: {Quote(cell.Text)}";

    private static bool IsOneOf(string[] words, ReadOnlySpan<char> content)
    {
        foreach (string word in words)
        {
            if (content.Equals(word, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return false;
    }

    private string[] SplitNames(string value) =>
        FindAll(value).Length > 0 ? [value] : value.Split(',', StringSplitOptions.RemoveEmptyEntries);

    private ToolException NoSuchColumn(string name, string flag)
    {
        string start = Cells.NameKey(name[..Math.Min(3, name.Length)]);
        string[] similar = [.. _byKey
            .Where(each => each.Key.StartsWith(start, StringComparison.Ordinal))
            .Select(each => Quote(Names[each.First()]))];
        string hint = similar.Length is > 0 and <= 3 ? $" Did you mean {string.Join(" or ", similar)}?"
            : Source.Layout.HasHeader && name.All(char.IsAsciiDigit) ? " If that is a row, pass --no-header."
            : Options.IsTransposed || !Names[0].Contains("gene", StringComparison.OrdinalIgnoreCase) ? ""
            : " If each line is a feature, pass --transpose, and --labels for a file with the samples' labels.";
        return new ToolException($"{FileName} has no column {Quote(name)} ({flag}). {DescribeHeader()}{hint}");
    }
}
