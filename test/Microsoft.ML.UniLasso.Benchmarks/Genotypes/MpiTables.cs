using System.Text.Json;
using Microsoft.ML.UniLasso.Genomics.Mpi;
using Microsoft.ML.UniLasso.Tests;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>Two ranks of one thread against one process of two, and the bytes sent against the cost model.</summary>
internal static class MpiTables
{
    public const string Usage = "mpi FOLDER [small | biobank] [lasso] [folds] [mpich] [openmpi] [tcp]";

    private const double MostRatio = 1.25, MostMappedShare = 0.51, ByteTolerance = 0.02;
    private const int Rounds = 5;

    /// <summary>False if the ranks are too slow, map or send too much, or find another error.</summary>
    /// <param name="folder">Where the simulated files are kept.</param>
    /// <param name="words">By default: uniLasso with a validation set, on both MPIs, in shared memory.</param>
    public static bool Run(string folder, string[] words)
    {
        string prefix = words.Contains("small") ? GenotypeTables.Small(folder)
            : words.Contains("biobank") ? GenotypeTables.Large(folder)
            : GenotypeTables.Medium(folder);
        UniLassoMethod method = words.Contains("lasso") ? UniLassoMethod.Lasso : UniLassoMethod.UniLasso;
        var fit = new RankedFit(prefix, method, UsesValidationSet: !words.Contains("folds"));
        LocalMpi[] both = [LocalMpi.Mpich, LocalMpi.OpenMpi], named = [.. both.Where(mpi => words.Contains(mpi.Name))];
        double fileBytes = ReadIntoCache(prefix + ".bed");
        Console.WriteLine("| Run | Seconds | Ratio | CPU by rank | Share mapped | Held-out error |");
        Console.WriteLine("|---|---|---|---|---|---|");
        LocalMpi?[] launchers = [null, .. named.Length > 0 ? named : both];

        // They take turns and each one's fastest counts, because a shared host's speed drifts by more than they differ.
        Job[] all = [.. Enumerable.Range(0, Rounds).SelectMany(_ => launchers).Select(RunOnce)];
        Job[] jobs = [.. all.GroupBy(job => job.Name, (_, runs) => runs.MinBy(job => job.Seconds)!)];
        Job alone = jobs[0];
        Array.ForEach(jobs, Print);
        bool holds = jobs.All(job => job.Seconds <= MostRatio * alone.Seconds);
        holds &= all.Where(job => job.Name != alone.Name).All(job =>
            job.Ranks.All(rank => rank.MappedBytes <= MostMappedShare * fileBytes)
            && Math.Abs(job.Ranks[0].HeldOutError / alone.Ranks[0].HeldOutError - 1) < 1e-6);

        holds &= CompareBytes(jobs[1].Ranks[0]);
        if (words.Contains("tcp"))
            Array.ForEach(jobs[1..], job => Console.WriteLine($"Linux counted {job.Bytes:N0} bytes on the loopback."));
        return holds;

        Job RunOnce(LocalMpi? mpi)
        {
            long before = LoopbackBytes();
            (double seconds, RankTiming[] ranks) =
                fit.RunInNewProcesses(mpi is null ? null : mpi with { UsesTcp = words.Contains("tcp") });
            return new Job(mpi?.Name ?? "one process", seconds, ranks, LoopbackBytes() - before);
        }

        void Print(Job job) => Console.WriteLine(
            $"| {job.Name} | {job.Seconds:F1} | {job.Seconds / alone.Seconds:F2} | "
            + $"{string.Join(", ", job.Ranks.Select(rank => $"{rank.ProcessorSeconds:F1}"))} | "
            + $"{string.Join(", ", job.Ranks.Select(rank => $"{rank.MappedBytes / fileBytes:F3}"))} | "
            + $"{job.Ranks[0].HeldOutError:F8} |");
    }

    public static bool RunJob(string job)
    {
        RankedFit fit = JsonSerializer.Deserialize<RankedFit>(job)!;
        RankTiming timing = fit.Run();
        File.WriteAllText(fit.TimingFile(timing.Rank), JsonSerializer.Serialize(timing));
        return true;
    }

    private static bool CompareBytes(RankTiming root)
    {
        Console.WriteLine("\n| Request | Count | Vectors | Variants | Bytes | Model |\n|---|---|---|---|---|---|");
        double counted = 0, predicted = 0;
        foreach ((RequestKind kind, Traffic sum) in root.Traffic.OrderBy(pair => pair.Key))
        {
            double model = CostModel.Bytes(kind, sum, root.Samples, RankedFit.Ranks);
            Console.WriteLine(
                $"| {kind} | {sum.Requests} | {sum.Vectors} | {sum.Variants} | {sum.Bytes:N0} | {model:N0} |");
            (counted, predicted) = (counted + sum.Bytes, predicted + model);
        }

        Console.WriteLine($"| all | | | | {counted:N0} | {predicted:N0} |");
        return Math.Abs(counted / predicted - 1) <= ByteTolerance;
    }

    /// <summary>So that the first run does not wait for the disk alone. Returns the length.</summary>
    private static long ReadIntoCache(string path)
    {
        using FileStream file = File.OpenRead(path);
        file.CopyTo(Stream.Null, bufferSize: 1 << 20);
        return file.Length;
    }

    private static long LoopbackBytes() => long.Parse(File.ReadAllText("/sys/class/net/lo/statistics/tx_bytes"));

    private sealed record Job(string Name, double Seconds, RankTiming[] Ranks, long Bytes);
}
