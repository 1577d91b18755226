using System.Text.Json;
using Microsoft.ML.UniLasso.Genomics.Mpi;
using Microsoft.ML.UniLasso.Tests;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>Two ranks of one thread against one process of two, and the bytes sent against the cost model.</summary>
internal static class MpiTables
{
    public const string Usage = "mpi FOLDER [small | biobank] [lasso] [folds] [mpich] [openmpi] [tcp]";

    private const double MostRatio = 1.25, MostMappedShare = 0.51, ByteTolerance = 0.02;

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
        (double alone, RankTiming[] single) = fit.RunInNewProcesses(mpi: null);
        Print("one process", alone, single);

        bool holds = true;
        var traffic = new List<(RankTiming Root, long LoopbackBytes)>();
        foreach (LocalMpi mpi in named.Length > 0 ? named : both)
        {
            long before = LoopbackBytes();
            (double seconds, RankTiming[] ranks) = fit.RunInNewProcesses(mpi with { UsesTcp = words.Contains("tcp") });
            traffic.Add((ranks[0], LoopbackBytes() - before));
            Print(mpi.Name, seconds, ranks);
            holds &= seconds <= MostRatio * alone && ranks.All(rank => rank.MappedBytes <= MostMappedShare * fileBytes)
                && Math.Abs(ranks[0].HeldOutError / single[0].HeldOutError - 1) < 1e-6;
        }

        holds &= CompareBytes(traffic[0].Root);
        if (words.Contains("tcp"))
            traffic.ForEach(run => Console.WriteLine($"Linux counted {run.LoopbackBytes:N0} bytes on the loopback."));
        return holds;

        void Print(string name, double seconds, RankTiming[] ranks) => Console.WriteLine(
            $"| {name} | {seconds:F1} | {seconds / alone:F2} | "
            + $"{string.Join(", ", ranks.Select(rank => $"{rank.ProcessorSeconds:F1}"))} | "
            + $"{string.Join(", ", ranks.Select(rank => $"{rank.MappedBytes / fileBytes:F3}"))} | "
            + $"{ranks[0].HeldOutError:F8} |");
    }

    public static bool RunJob(string job)
    {
        Console.WriteLine(JsonSerializer.Serialize(JsonSerializer.Deserialize<RankedFit>(job)!.Run()));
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
}
