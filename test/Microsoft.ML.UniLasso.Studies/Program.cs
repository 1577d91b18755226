// Reruns the studies through the public API and prints them as Markdown. docs/studies.md discusses the results.
using Microsoft.ML.UniLasso.Studies;

var studies = new OrderedDictionary<string, Action>
{
    ["snr-wide"] = () => SparseSimulations.SignalToNoise(1000),
    ["snr-tall"] = () => SparseSimulations.SignalToNoise(100),
    ["homecourt"] = SparseSimulations.Homecourt,
    ["two-class"] = SparseSimulations.TwoClass,
    ["counter-example"] = SparseSimulations.CounterExample,
    ["ablations"] = SparseSimulations.Ablations,
    ["auto-polish"] = SparseSimulations.AutoPolish,
    ["unireg"] = UniRegStudies.AgainstLeastSquares,
    ["intervals"] = UniRegStudies.Coverage,
    ["external"] = ExternalStudy.Run,
    ["confounders"] = ConfounderStudy.Run,
    ["quoted-wide"] = () => QuotedErrorStudy.Run(IndependentDesign.Wide(signals: 5)),
    ["quoted-noise"] = () => QuotedErrorStudy.Run(IndependentDesign.Wide(signals: 0)),
    ["quoted-groups"] = () => QuotedErrorStudy.Run(IndependentDesign.Groups),
    ["quoted-text"] = () => QuotedErrorStudy.Run(IndependentDesign.Text),
    ["schemes"] = WideStudies.Schemes,
    ["width"] = WideStudies.Optimism,
    ["cars"] = CarStudy.Run,
    ["spam"] = RealDataStudies.Spam,
};

string[] bundled = [.. studies.Keys];
List<string> names = [.. args];
if (TakeFolder("--genomics") is { } genomics)
{
    if (FindMissing("--genomics", genomics, RealDataStudies.Genomics.Keys) is { } problem)
        return Usage(problem);
    foreach ((string name, Action<string> study) in RealDataStudies.Genomics)
        studies[name] = () => study(CsvTable.PathOf(genomics, name));
}

if (TakeFolder("--real") is { } real)
{
    if (FindMissing("--real", real, TallTableStudy.Names) is { } problem)
        return Usage(problem);
    studies["real"] = () => TallTableStudy.Run(real);
}

if (names.Find(name => !studies.ContainsKey(name)) is { } unknown)
    return Usage($"There is no study '{unknown}', or it needs a folder.");

foreach (string name in names.Count > 0 ? names : [.. studies.Keys])
{
    Console.WriteLine($"## {name}{Environment.NewLine}");
    studies[name]();
}

return 0;

string? TakeFolder(string option)
{
    int position = names.IndexOf(option);
    if (position < 0)
        return null;
    string folder = names.ElementAtOrDefault(position + 1) ?? "";
    names.RemoveRange(position, Math.Min(2, names.Count - position));
    return folder;
}

static string? FindMissing(string option, string folder, IEnumerable<string> files) =>
    files.All(name => File.Exists(CsvTable.PathOf(folder, name)))
        ? null
        : $"{option} needs a folder that holds {string.Join(", ", files.Select(name => CsvTable.PathOf("", name)))}.";

int Usage(string problem)
{
    Console.Error.WriteLine($"""
        {problem}
        Arguments: [study ...] [--genomics FOLDER] [--real FOLDER]. With no study named, all are run.
        Studies: {string.Join(", ", bundled)}.
        With --genomics: {string.Join(", ", RealDataStudies.Genomics.Keys)}. With --real: real.
        """);
    return 2;
}
