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
    ["rare-dummies"] = RareDummyStudy.Run,
    ["schemes"] = WideStudies.Schemes,
    ["width"] = WideStudies.Optimism,
    ["cars"] = CarStudy.Run,
    ["spam"] = RealDataStudies.Spam,
};

foreach ((string name, Action study) in QuotedErrorStudy.Parts)
    studies[name] = study;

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

if (names.Find(name => !studies.Keys.Any(study => IsNamed(study, name))) is { } unknown)
    return Usage($"There is no study '{unknown}', or it needs a folder.");

foreach (string name in studies.Keys.Where(study => names.Count == 0 || names.Exists(name => IsNamed(study, name))))
{
    Console.WriteLine($"## {name}{Environment.NewLine}");
    studies[name]();
}

return 0;

static bool IsNamed(string study, string name) => $"{study}-".StartsWith($"{name}-", StringComparison.Ordinal);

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
        The start of a name, such as quoted or quoted-text, runs all of its parts.
        Studies: {string.Join(", ", bundled)}.
        With --genomics: {string.Join(", ", RealDataStudies.Genomics.Keys)}. With --real: real.
        """);
    return 2;
}
