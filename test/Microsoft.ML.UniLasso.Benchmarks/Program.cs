using System.Text.Json;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Microsoft.ML.UniLasso.Benchmarks;

string[] rest = args.Length > 0 ? args[1..] : [];
string? kindFlag = Array.Find(rest, word => word.StartsWith("--fit=", StringComparison.Ordinal));
FitKind kind = kindFlag is null ? FitKind.Default : Enum.Parse<FitKind>(kindFlag["--fit=".Length..], ignoreCase: true);
string[] names = Array.FindAll(rest, word => word != kindFlag);
return (args.FirstOrDefault() ?? "speed") switch
{
    "speed" => Tables.Speed(Workload.Choose(names, [.. Workload.Standard, .. Workload.Square])),
    "methods" => Tables.Methods(Workload.Choose(names, Workload.Standard)),
    "quick" => Tables.Quick(Workload.Choose(names, [.. Workload.Standard, .. Workload.Correlated]), kind),
    "growth" => Tables.Growth(Workload.Choose(names, Workload.Standard), kind),
    "sparse" => Tables.Sparse(Workload.Choose(names, Workload.Sparse), kind),
    "large" => Tables.OutOfCore(Workload.Large, kind),
    "genotypes" when rest is [var folder, .. var parts] => GenotypeTables.Run(folder, parts),
    "genotype-job" => GenotypeTables.RunJob(rest[0]),
    "mpi" when rest is [var folder, .. var words] => MpiTables.Run(folder, words),
    "mpi-job" => MpiTables.RunJob(rest[0]),
    "resources" => Resources.Print(rest.FirstOrDefault()),
    "resource" => Resources.Run(rest[0], rest[1]),
    "bandwidth" => Bandwidth.Print(),
    "micro" => Micro(),
    "job" => RunJob(),
    _ => Usage(),
} ? 0 : 1;

bool Micro()
{
    IConfig config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance));
    return !BenchmarkSwitcher.FromAssembly(typeof(Workload).Assembly)
        .Run(rest.Length > 0 ? rest : ["--filter", "*"], config)
        .Any(summary => summary.HasCriticalValidationErrors);
}

bool RunJob()
{
    Console.Write(JsonSerializer.Serialize(JsonSerializer.Deserialize<TimedFit>(rest[0])!.Run()));
    return true;
}

static bool Usage()
{
    Console.Error.WriteLine($"""
        Usage: speed | methods [workload…]
               quick | growth | sparse | large [--fit={string.Join('|', Enum.GetNames<FitKind>())}] [workload…]
               {GenotypeTables.Usage}
               {MpiTables.Usage}
               resources [the GitHub labeler's corefx-issues-train.tsv]
               bandwidth
               micro [BenchmarkDotNet's arguments]
        """);
    return false;
}
