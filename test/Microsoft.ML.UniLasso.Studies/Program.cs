// Reruns the paper's studies through the public API and prints them as Markdown. docs/studies.md discusses the results.
using Microsoft.ML.UniLasso.Studies;

var studies = new OrderedDictionary<string, Action>
{
    ["snr"] = SparseSimulations.SignalToNoise,
    ["homecourt"] = SparseSimulations.Homecourt,
    ["two-class"] = SparseSimulations.TwoClass,
    ["counter-example"] = SparseSimulations.CounterExample,
    ["ablations"] = SparseSimulations.Ablations,
    ["unireg"] = UniRegStudies.AgainstLeastSquares,
    ["intervals"] = UniRegStudies.Coverage,
    ["external"] = ExternalStudy.Run,
    ["schemes"] = WideStudies.Schemes,
    ["width"] = WideStudies.Optimism,
    ["cars"] = CarStudy.Run,
    ["spam"] = RealDataStudies.Spam,
};

List<string> names = [.. args];
if (names.IndexOf("--genomics") is var option and >= 0)
{
    string? folder = names.ElementAtOrDefault(option + 1);
    string[] missing = [.. RealDataStudies.Genomics.Keys.Where(name => !File.Exists(PathOf(name)))];
    if (folder is null || missing.Length > 0)
        return Usage($"--genomics needs a folder that holds {string.Join(", ", RealDataStudies.Genomics.Keys.Select(name => name + ".csv.gz"))}.");

    names.RemoveRange(option, 2);
    foreach ((string name, Action<string> study) in RealDataStudies.Genomics)
        studies[name] = () => study(PathOf(name));

    string PathOf(string name) => Path.Combine(folder ?? "", name + ".csv.gz");
}

if (names.Find(name => !studies.ContainsKey(name)) is { } unknown)
    return Usage(RealDataStudies.Genomics.ContainsKey(unknown) ? $"The study '{unknown}' needs --genomics." : $"There is no study '{unknown}'.");

foreach (string name in names.Count > 0 ? names : [.. studies.Keys])
{
    Console.WriteLine($"## {name}{Environment.NewLine}");
    studies[name]();
}

return 0;

int Usage(string problem)
{
    Console.Error.WriteLine($"""
        {problem}
        Arguments: [study ...] [--genomics FOLDER]. With no study named, all are run.
        Studies: {string.Join(", ", studies.Keys.Except(RealDataStudies.Genomics.Keys))}; with --genomics also {string.Join(", ", RealDataStudies.Genomics.Keys)}.
        """);
    return 2;
}
