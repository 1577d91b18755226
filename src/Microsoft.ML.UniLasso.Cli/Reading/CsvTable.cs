using static Microsoft.ML.UniLasso.Cli.Wording;

namespace Microsoft.ML.UniLasso.Cli.Reading;

/// <summary>A file's columns, and a way to go through its rows as often as needed.</summary>
internal sealed class CsvTable : IDisposable
{
    private static readonly string[] UsualMissing = ["NA", "N/A", "#N/A", "NaN", "NULL", "?"];

    private readonly TextFile _file;
    private readonly CsvLayout _layout;
    private readonly string[] _missing;
    private readonly ILookup<string, int> _bySpelling;

    private CsvTable(TextFile file, CsvLayout layout, ReadingOptions options)
    {
        _file = file;
        _layout = layout;
        _missing = [.. UsualMissing, .. options.Missing];
        _bySpelling = NamedColumns.ToLookup(column => Spelling.OfName(Names[column]));
        Options = options;
    }

    public string FileName => _file.Name;

    public ReadingOptions Options { get; }

    public char Delimiter => _layout.Delimiter;

    /// <summary>The name of each column; empty where the header gives none.</summary>
    public IReadOnlyList<string> Names => _layout.Names;

    public IEnumerable<int> NamedColumns => Enumerable.Range(0, Names.Count).Where(column => Names[column].Length > 0);

    /// <summary>Opens a file. The expected names tell its header from the lines above it.</summary>
    public static CsvTable Open(
        string path, ReadingOptions options, IEnumerable<string> expectedNames, Action<string> warn, CancellationToken cancellation)
    {
        var file = new TextFile(path, options.Encoding, warn, cancellation);
        try
        {
            return new CsvTable(file, CsvLayout.Detect(file, options.Delimiter, expectedNames, warn), options);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public CsvRows ReadRows() => new(this, _file, _layout);

    public bool IsMissing(ReadOnlySpan<char> content)
    {
        foreach (string word in _missing)
        {
            if (content.Equals(word, StringComparison.OrdinalIgnoreCase))
                return true;
        }

        return content.IsEmpty;
    }

    /// <summary>The columns with exactly this name or, if there are none, with another spelling of it.</summary>
    public int[] FindAll(string name)
    {
        int[] alike = [.. _bySpelling[Spelling.OfName(name)]];
        string wanted = Cells.Text(name.AsSpan().Trim());
        int[] exact = [.. alike.Where(column => Names[column] == wanted)];
        return exact.Length > 0 ? exact : alike;
    }

    public int? Find(string name) => FindAll(name) switch
    {
        [] => null,
        [int only] => only,
        var several => throw new ToolException(
            $"{FileName}, line {_layout.HeaderLine}: columns {several[0] + 1} and {several[1] + 1} are both called {Quote(name)}. Give each its own name."),
    };

    /// <summary>The column that a flag names.</summary>
    public int Require(string name, string flag) => Find(name) ?? throw NoSuchColumn(name, flag);

    /// <summary>The columns that a flag names, each value being one name or several with commas between.</summary>
    public IEnumerable<int> RequireAll(IEnumerable<string> values, string flag) => values
        .SelectMany(value => FindAll(value).Length > 0 ? [value] : value.Split(',', StringSplitOptions.RemoveEmptyEntries))
        .SelectMany(name => FindAll(name) is { Length: > 0 } found ? found : throw NoSuchColumn(name, flag));

    /// <summary>What the header holds, for a message about a column that it lacks.</summary>
    public string DescribeHeader() =>
        $"Its header (line {_layout.HeaderLine}) has {List([.. NamedColumns.Select(column => Names[column])])}.";

    /// <summary>The start of a message about one cell.</summary>
    public string Place(int line, int column) => $"{FileName}, line {line}, column {Quote(Names[column])}";

    public void Dispose() => _file.Dispose();

    private ToolException NoSuchColumn(string name, string flag)
    {
        string start = Spelling.OfName(name[..Math.Min(3, name.Length)]);
        string[] similar = [.. _bySpelling.Where(each => each.Key.StartsWith(start, StringComparison.Ordinal)).Select(each => Names[each.First()])];
        string hint = similar.Length is > 0 and <= 3 ? $" Did you mean {string.Join(" or ", similar.Select(Quote))}?" : "";
        return new ToolException($"{FileName} has no column {Quote(name)} ({flag}). {DescribeHeader()}{hint}");
    }
}
