using System.Text.RegularExpressions;
using Microsoft.ML.UniLasso.Cli.Commands;
using Microsoft.ML.UniLasso.Cli.Output;

namespace Microsoft.ML.UniLasso.Cli.Tests;

public sealed class CommandLineTests : ToolTest
{
    [Theory]
    [InlineData("train x.csv", "'train'")]
    [InlineData("fit", "missing")]
    [InlineData("fit x.csv", "--label")]
    [InlineData("fit x.csv --lable y", "'--lable'")]
    [InlineData("fit x.csv --label y --folds 1", "--folds must be")]
    [InlineData("fit x.csv --label y --method ridge", "unilasso, unireg or lasso")]
    [InlineData("fit x.csv --label y --method lasso --polish", "--polish")]
    [InlineData("fit x.csv --label y --method unireg --selection 1se", "--selection")]
    [InlineData("fit x.csv --label y --cv none --selection min", "--selection")]
    [InlineData("fit x.csv --label y --cv none --folds 5", "--folds")]
    [InlineData("fit x.csv --label y --horizons 5", "--horizons")]
    [InlineData("fit x.csv --label y --encoding klingon", "--encoding")]
    [InlineData("fit x.csv --time t", "--event")]
    [InlineData("fit x.csv --time t --event e --horizons 1,soon", "--horizons")]
    [InlineData("fit x.csv --label y --out x.csv", "overwrite")]
    [InlineData("fit x.csv --label y --out .", "name of a file")]
    [InlineData("fit x.csv --label y --polish --auto-polish", "not both")]
    [InlineData("fit x.csv --label y --auto-polish --cv second-stage", "--auto-polish")]
    [InlineData("fit x.csv --label y --weights w --counts n", "not both")]
    [InlineData("fit x.csv --label y --exposure e --task regression", "--offset")]
    [InlineData("fit x.csv --label y --strata s", "--time")]
    [InlineData("fit x.csv --label y --ties efron", "--time")]
    [InlineData("fit x.csv --label y --l1-ratio 2", "from 0 to 1")]
    [InlineData("fit x.csv --label y --penalty-factors a", "a=2,b=0.5")]
    [InlineData("fit x.csv --label y --date-parts trend,season", "weekday")]
    [InlineData("fit x.csv --label y --test x.csv", "other rows")]
    [InlineData("scores x.csv --label y", "--out")]
    [InlineData("compare x.csv --label y --winner sparsest", "--out")]
    [InlineData("predict m.zip x.csv --out m.zip", "overwrite")]
    public void AWrongCommandLineExitsWithTwo(string command, string message) => Run(command.Split(' ')).AssertFailed(2, message);

    [Theory]
    [InlineData("fit")]
    [InlineData("compare")]
    [InlineData("predict")]
    [InlineData("evaluate")]
    [InlineData("scores")]
    [InlineData("inspect")]
    public void TheManualHasEveryFlag(string command)
    {
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "cli.md"));
        string help = Succeed(command, "--help").Output;

        Assert.Contains($"unilasso {command}", help);
        Assert.All(Regex.Matches(help, "--[a-z][a-z-]+"), flag => Assert.Matches($"`{flag.Value}[ `]", manual));
    }

    [Fact]
    public void AFailureLeavesTheOldFilesWhole()
    {
        Write("old model", "model.zip");
        string data = Write(Sheet.Houses.Set("area", 30, "big").Text());

        Run("fit", data, "--label", "price", "--out", Model).AssertFailed(1, "'big'");
        Run("fit", data, "--label", "price", "--out", Model, "--report", At("nowhere/fit.html")).AssertFailed(1, "folder does not exist");

        Assert.Equal("old model", File.ReadAllText(Model));
        Assert.Equal(2, Folder.GetFiles().Length);
    }

    [Fact]
    public void CancellingWhileRowsAreWrittenLeavesTheOldFileWhole()
    {
        Succeed("fit", Write(Sheet.Houses.Text()), "--label", "price", "--out", Model);
        string scored = Write("old rows", "scored.csv");
        using var cancellation = new CancellationTokenSource();

        // The warning about a row that overflows comes once all rows are written, and before the file is put in place.
        using var error = new CancellingWriter(cancellation);
        var code = Tool.Run(["predict", Model, Write(Sheet.Houses.Set("area", 3, "3e38").Text()), "--out", scored],
            new Terminal(TextWriter.Null, error), cancellation.Token);

        Assert.Equal(130, (int)code);
        Assert.Contains("No prediction for 1 row, the first in line 3", error.ToString());
        Assert.Equal("old rows", File.ReadAllText(scored));
        Assert.Equal(3, Folder.GetFiles().Length);
    }

    [Fact]
    public void TheProgramReadsAPipeAndPrintsUtf8()
    {
        string program = typeof(Tool).Assembly.Location;
        byte[] packed = ReadingTests.Gzip(Sheet.Houses.Text());

        var whole = RunProgram(program, packed, ["fit", "-", "--label", "price", "--method", "lasso"]);

        Assert.Equal(0, whole.Code);
        Assert.DoesNotContain("warning", whole.Error);
        Assert.Contains("town=Zürich", whole.Output);
        RunProgram(program, packed[..^20], ["fit", "-", "--label", "price"]).AssertFailed(1, "incomplete gzip");
    }

    private sealed class CancellingWriter(CancellationTokenSource cancellation) : StringWriter
    {
        public override void WriteLine(string? value)
        {
            cancellation.Cancel();
            base.WriteLine(value);
        }
    }
}
