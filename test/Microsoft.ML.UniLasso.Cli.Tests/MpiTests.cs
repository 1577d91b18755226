using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.ML.UniLasso.Cli.Commands;
using PolygenicScoreSample;

namespace Microsoft.ML.UniLasso.Cli.Tests;

/// <summary>fit --mpi under a real launcher. The genomics tests compare the models of each family.</summary>
public sealed class MpiTests : ToolTest
{
    private const string OldModel = "the old model", LibraryVariable = "UNILASSO_MPI_LIBRARY";

    private static readonly string s_tool = typeof(Tool).Assembly.Location;

    public MpiTests()
    {
        new SimulatedBiobank(samples: 2000, variants: 400, causalVariants: 4).Write(At("sim"));
        File.WriteAllText(Model, OldModel);
    }

    private string[] Fit =>
        ["fit", "--plink", At("sim"), "--pheno", At("sim.pheno"), "--covar", At("sim.covar"), "--label", "trait"];

    [Theory]
    [OnMpi("mpich")]
    [OnMpi("openmpi")]
    public void RankZeroAlonePrintsAndSavesTheSingleProcesssModel(string mpi)
    {
        ProcessStartInfo start = Command(mpi, "--folds", "3", "--json");
        start.Environment["TERM"] = "xterm";
        using var job = new RunningJob(start);
        (int code, string output, string error) = job.Wait();

        Assert.True(code == 0, error);
        string expected = Json([.. Fit, "--folds", "3"])["fits"]!.ToJsonString();
        Assert.Equal(expected, JsonNode.Parse(output)!["fits"]!.ToJsonString());
        Assert.Equal(expected, Json("inspect", Model)["fits"]!.ToJsonString());
    }

    [Theory]
    [OnMpi("mpich", "--folds=many", "--folds")]
    [OnMpi("openmpi", "--covariates=height", "height")]
    public void BadInputOnRankZeroIsOneError(string mpi, string flag, string words) =>
        AssertEnds(Command(mpi, flag), words);

    [Theory]
    [OnMpi("mpich", false, "There is no file")]
    [OnMpi("mpich", true, "has another size or time")]
    public void BadInputOnAnotherRankIsOneError(string mpi, bool hasTruncatedCopy, string words)
    {
        string elsewhere = Folder.CreateSubdirectory("node").FullName;
        if (hasTruncatedCopy)
            File.WriteAllBytes(Path.Combine(elsewhere, "sim.bed"), File.ReadAllBytes(At("sim.bed"))[..1000]);

        // This path leads to another folder on each rank, as one on a node's own disk would.
        string[] fit = ["fit", "--mpi", "--plink", "/proc/self/cwd/sim", .. Fit[3..], "--out", Model];
        ProcessStartInfo start = LocalMpi.Named(mpi).Start(
            ranks: 1, s_tool, [.. fit, ":", "-n", "1", "-wdir", elsewhere, "dotnet", s_tool, .. fit]);
        start.WorkingDirectory = Folder.FullName;

        AssertEnds(start, words);
    }

    [Theory]
    [OnMpi("mpich")]
    [OnMpi("openmpi")]
    public void AMissingLibraryIsOneError(string mpi)
    {
        ProcessStartInfo start = Command(mpi);
        start.Environment[LibraryVariable] = At("libmpi.so");

        AssertEnds(start, "The MPI library cannot be loaded");
    }

    [Theory]
    [OnMpi("mpich", "openmpi")]
    [OnMpi("openmpi", "mpich")]
    public void TheOtherMpisLibraryDoesNotRunSeparateFits(string mpi, string other)
    {
        ProcessStartInfo start = Command(mpi);
        start.Environment[LibraryVariable] = LocalMpi.Named(other).Library;

        AssertEnds(start, LocalMpi.Named(other).Absence is null ? "sees only one" : "cannot be loaded");
    }

    [Theory]
    [OnMpi("mpich", "INT", -1, "Cancelled.")]
    [OnMpi("mpich", "TERM", 1, "It was told to stop.")]
    [OnMpi("mpich", "KILL", 0, "")]
    [OnMpi("mpich", "KILL", 1, "")]
    [OnMpi("openmpi", "INT", -1, "")]
    [OnMpi("openmpi", "KILL", 1, "")]
    public void ASignalToTheLauncherOrToARankEndsAllRanks(string mpi, string signal, int rank, string words)
    {
        using var job = new RunningJob(Command(mpi, "--folds", "500"));
        int[] ranks = WaitForWork(job);

        Process.Start("sh", ["-c", $"kill -s {signal} {(rank < 0 ? job.LauncherId : ranks[rank])}"]).WaitForExit();

        AssertEnds(job, words);
        Assert.True(SpinWait.SpinUntil(() => ranks.All(id => ReadOfProcess(id, "maps") == ""), 10_000));
    }

    [Theory]
    [OnMpi("mpich")]
    public void ALauncherWithoutTheFlagGetsOneWarning(string mpi)
    {
        using var job = new RunningJob(LocalMpi.Named(mpi).Start(2, s_tool, [.. Fit, "--covariates", "height"]));

        Assert.Single(job.Wait().Error.Split('\n'), line => line.Contains("each fits on its own"));
    }

    [Fact]
    public void WithoutTheFlagNoMpiIsLoaded()
    {
        Succeed([.. Fit, "--folds", "2"]);

        using var process = Process.GetCurrentProcess();
        Assert.DoesNotContain(process.Modules.Cast<ProcessModule>(), module => module.ModuleName.Contains("libmpi"));
    }

    private static string ReadOfProcess(int id, string file)
    {
        try
        {
            return File.ReadAllText($"/proc/{id}/{file}");
        }
        catch (IOException)
        {
            // It has ended.
            return "";
        }
    }

    private static IEnumerable<int> Descendants(int id) => ReadOfProcess(id, $"task/{id}/children")
        .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(child => int.Parse(child, CultureInfo.InvariantCulture))
        .SelectMany(child => Descendants(child).Prepend(child));

    private ProcessStartInfo Command(string mpi, params string[] flags) =>
        LocalMpi.Named(mpi).Start(ranks: 2, s_tool, [.. Fit, "--mpi", "--out", Model, .. flags]);

    /// <summary>The ranks' process ids, once each has mapped its share.</summary>
    private int[] WaitForWork(RunningJob job)
    {
        while (true)
        {
            Assert.False(job.HasEnded, "The job ended before the signal.");
            int[] working =
                [.. Descendants(job.LauncherId).Where(id => ReadOfProcess(id, "maps").Contains(At("sim.bed")))];
            if (working.Length == 2)
                return [.. working.OrderBy(id => ReadOfProcess(id, "environ").Contains("_RANK=1\0"))];
            Thread.Sleep(50);
        }
    }

    private void AssertEnds(ProcessStartInfo start, string words)
    {
        using var job = new RunningJob(start);
        AssertEnds(job, words);
    }

    /// <param name="job">It must fail, and leave the folder as it was.</param>
    /// <param name="words">In the tool's one error. Empty where the launcher may kill rank 0 first.</param>
    private void AssertEnds(RunningJob job, string words)
    {
        (int code, string output, string error) = job.Wait();

        string[] errors = [.. error.Split('\n').Where(line => line.StartsWith("error: ", StringComparison.Ordinal))];
        Assert.True(code != 0 && errors.Length <= 1, $"Code {code}: {output}{error}");
        Assert.Contains(words, string.Concat(errors));
        Assert.DoesNotContain("Unhandled", error);
        Assert.Equal(OldModel, File.ReadAllText(Model));
        Assert.Empty(Folder.GetFiles(".*"));
    }
}
