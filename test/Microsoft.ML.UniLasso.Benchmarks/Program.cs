using System.Text.Json;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Microsoft.ML.UniLasso.Benchmarks;

string[] rest = args.Length > 0 ? args[1..] : [];
return (args.FirstOrDefault() ?? "speed") switch
{
    "speed" => Tables.Speed(Workload.Choose(rest, [.. Workload.Standard, .. Workload.Correlated])),
    "quick" => Tables.Quick(Workload.Choose(rest, [.. Workload.Standard, .. Workload.Correlated])),
    "growth" => Tables.Growth(Workload.Choose(rest, Workload.Standard)),
    "sparse" => Tables.Sparse(Workload.Choose(rest, Workload.Sparse)),
    "large" => Tables.OutOfCore(Workload.Large),
    "bandwidth" => Bandwidth.Print(),
    "micro" => Micro(),
    "job" => RunJob(),
    _ => Usage(),
} ? 0 : 1;

bool Micro()
{
    IConfig config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance));
    return !BenchmarkSwitcher.FromAssembly(typeof(Workload).Assembly).Run(rest.Length > 0 ? rest : ["--filter", "*"], config)
        .Any(summary => summary.HasCriticalValidationErrors);
}

bool RunJob()
{
    Console.Write(JsonSerializer.Serialize(JsonSerializer.Deserialize<TimedFit>(rest[0])!.Run()));
    return true;
}

static bool Usage()
{
    Console.Error.WriteLine("Usage: [speed | quick | growth | sparse] [workload…] | large | bandwidth | micro [BenchmarkDotNet's arguments]");
    return false;
}
