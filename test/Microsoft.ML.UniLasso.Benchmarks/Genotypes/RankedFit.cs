using System.Diagnostics;
using System.Text.Json;
using Microsoft.ML.UniLasso.Genomics;
using Microsoft.ML.UniLasso.Genomics.Mpi;
using Microsoft.ML.UniLasso.Tests;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>What one process did for a fit. Only rank 0 knows the model and the traffic.</summary>
internal sealed record RankTiming(int Rank, double ProcessorSeconds, long MappedBytes)
{
    public int Samples { get; init; }

    public double HeldOutError { get; init; }

    public Dictionary<RequestKind, Traffic> Traffic { get; init; } = [];
}

/// <summary>The default fit of a simulated trait, by one process of two threads or by two ranks of one.</summary>
internal sealed record RankedFit(string Prefix, UniLassoMethod Method, bool UsesValidationSet)
{
    public const int Ranks = 2;

    public bool UsesMpi { get; init; }

    /// <summary>The seconds are those of the whole job, with the launcher and the start of .NET.</summary>
    public (double Seconds, RankTiming[] Ranks) RunInNewProcesses(LocalMpi? mpi)
    {
        string assembly = typeof(RankedFit).Assembly.Location;
        string[] job = ["mpi-job", JsonSerializer.Serialize(this with { UsesMpi = mpi is not null })];
        ProcessStartInfo start = mpi?.Start(Ranks, assembly, job) ?? new("dotnet", [assembly, .. job]);

        // As in the tool.
        (start.Environment["DOTNET_TieredPGO"], start.Environment["TERM"]) = ("0", "dumb");
        var clock = Stopwatch.StartNew();
        Child.Run(start);
        return (clock.Elapsed.TotalSeconds, [.. Enumerable.Range(0, mpi is null ? 1 : Ranks).Select(TakeTiming)]);

        RankTiming TakeTiming(int rank)
        {
            string json = File.ReadAllText(TimingFile(rank));
            File.Delete(TimingFile(rank));
            return JsonSerializer.Deserialize<RankTiming>(json)!;
        }
    }

    /// <summary>A file for each rank, since a launcher mixes what they print.</summary>
    public string TimingFile(int rank) => $"{Prefix}.rank{rank}.json";

    public RankTiming Run()
    {
        using var mapped = new MappedShare(everyMilliseconds: 250);
        using MpiSession? mpi = UsesMpi ? MpiSession.Start() : null;
        RankTiming Timing() => new(mpi?.Rank ?? 0, Environment.CpuUsage.TotalTime.TotalSeconds, mapped.MostBytes);
        if (mpi is { IsRoot: false })
        {
            mpi.Serve();
            return Timing();
        }

        var ml = new MLContext(seed: 0);
        int threads = UsesMpi ? 1 : Ranks;
        PlinkData data = ml.Data.LoadFromPlink(Prefix, new PlinkOptions
        {
            PhenotypeFile = Prefix + ".pheno",
            CovariateFile = Prefix + ".covar",
            NumberOfThreads = threads,
            Mpi = mpi,
        });
        UniLassoReport report = ml.CreateUniLassoTrainer(Method, new UniLassoRegressionTrainer.Options
        {
            LabelColumnName = "trait",
            ValidationColumnName = UsesValidationSet ? "validation" : null,
            NumberOfThreads = threads,
        }).Fit(data).GetUniLassoReport();
        mpi?.Dispose();
        return Timing() with
        {
            Samples = data.SampleCount,
            HeldOutError = report.Path[report.SelectedIndex].CrossValidationError,
            Traffic = mpi?.Ranks.Traffic.ToDictionary() ?? [],
        };
    }
}
