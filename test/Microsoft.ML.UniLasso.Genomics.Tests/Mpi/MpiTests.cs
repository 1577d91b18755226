using System.Text.Json;
using Microsoft.ML.UniLasso.Genomics.Mpi;
using Microsoft.ML.UniLasso.Tests;
using PolygenicScoreSample;

namespace Microsoft.ML.UniLasso.Genomics.Tests;

/// <summary>Fits over MPI from C#. The tool's tests have the signals and the bad files.</summary>
public sealed class MpiTests : PlinkTest
{
    private const int Samples = 1001, Variants = 1200, PageBytes = 4096;

    private static Dictionary<string, double[]>? s_singleProcess;

    [Theory]
    [OnMpi("mpich", 1)]
    [OnMpi("mpich", 2)]
    [OnMpi("mpich", 3)]
    [OnMpi("openmpi", 3)]
    public void RanksGiveTheSingleProcesssModelsFromTheirShares(string mpi, int count)
    {
        new SimulatedBiobank(Samples, Variants, causalVariants: 8) { Chromosomes = 2 }.Write(PathOf("sim"));
        File.WriteAllLines(PathOf("sim.pheno"), [.. File.ReadLines(PathOf("sim.pheno")).Select(AddCount)]);
        WriteSet("two", $"a A G {Repeat("0120112")}", $"b C T {Repeat("21001")}");

        RankResult[] ranks = Run(mpi, count, "fit");

        s_singleProcess ??= MpiJob.FitAll(Folder, mpi: null);
        Assert.All(ranks, rank => Assert.Null(rank.Error));
        Assert.All(s_singleProcess, model => Assert.Equal(model.Value, ranks[0].Models[model.Key]));

        // The filter moves the borders a little, and Linux maps whole pages.
        double share = (double)Variants * ((Samples + 3) / 4) / count;
        Assert.All(ranks, rank => Assert.InRange(rank.MappedBytes, 0.9 * share, 1.1 * share + 3 * PageBytes));
        if (count > 1)
            AssertTheCostModelHolds(ranks[0].Traffic, count);

        static string AddCount(string line, int number) =>
            $"{line} {(number == 0 ? "count" : 1 + (int)Math.Exp(Number(line.Split(' ')[2])))}";

        static string Repeat(string copies) => string.Concat(Enumerable.Repeat(copies, Samples))[..Samples];
    }

    [Theory]
    [OnMpi("mpich")]
    public void RanksThatHaveLongBeenWaitingEndOverTcp(string mpi) =>
        Assert.All(Run(mpi, 2, "late end", usesTcp: true), rank => Assert.Null(rank.Error));

    [Theory]
    [OnMpi("mpich")]
    public void RanksOfDifferentBuildsRefuseToWork(string mpi) =>
        Assert.All(Run(mpi, 2, "other build"), rank => Assert.StartsWith("Rank 1 runs another build", rank.Error));

    [Theory]
    [OnMpi("mpich")]
    public void ARankThatNeverStartsMpiIsNotAwaitedForEver(string mpi)
    {
        using var job = new RunningJob(
            LocalMpi.Named(mpi).Start(2, typeof(MpiJob).Assembly.Location, "absent rank", Folder));

        job.Wait();

        Assert.StartsWith("Not all ranks started MPI", Result(0).Error);
    }

    private static void AssertTheCostModelHolds(Dictionary<RequestKind, Traffic> traffic, int ranks)
    {
        // A request's header, status, lengths and λ, and the paths of files.
        const int MostOverhead = 500;
        Assert.Equal(Enum.GetValues<RequestKind>().Except([RequestKind.End]), traffic.Keys.Order());
        Assert.All(traffic, pair =>
        {
            double model = CostModel.Bytes(pair.Key, pair.Value, Samples, ranks);
            Assert.InRange(pair.Value.Bytes, model, 1.02 * model + MostOverhead * pair.Value.Requests * (ranks - 1));
        });
    }

    private RankResult[] Run(string mpi, int ranks, string scenario, bool usesTcp = false)
    {
        LocalMpi launcher = LocalMpi.Named(mpi) with { UsesTcp = usesTcp };
        using var job = new RunningJob(launcher.Start(ranks, typeof(MpiJob).Assembly.Location, scenario, Folder));
        (int code, string output, string error) = job.Wait();
        Assert.True(code == 0, output + error);
        return [.. Enumerable.Range(0, ranks).Select(Result)];
    }

    private RankResult Result(int rank) =>
        JsonSerializer.Deserialize<RankResult>(File.ReadAllText(PathOf($"rank{rank}.json")))!;
}
