namespace Microsoft.ML.UniLasso.Cli.Tests;

public sealed class CompareTests : ToolTest
{
    [Fact]
    public void ALeaderboardIsPrintedAndSavedAsAPage()
    {
        var result = Succeed(
            "compare", Repository.Data("wdbc.csv"), "--label", "malignant", "--folds", "2", "--report", At("board.html"));

        Assert.Contains("Positive class: '1', against '0'", result.Output);
        Assert.Matches(@"\| uniLasso +\| +0\.9[89]", result.Output);
        Assert.Contains("Most accurate: ", result.Output);
        Assert.Contains("<svg", File.ReadAllText(At("board.html")));
    }

    [Theory]
    [InlineData("", "--label price", "most-accurate", "prediction")]
    [InlineData("", "--label price --task poisson", "sparsest", "prediction")]
    [InlineData("cheap,dear", "--label price", "most-accurate", "prediction")]
    [InlineData("cheap,fair,dear", "--label price", "sparsest", "prediction")]
    [InlineData("", "--time price --event sold --horizons 3500", "sparsest", "survival_3500")]
    public void TheWinnerIsSavedPredictsAndIsMeasuredUnderTheSameKeys(string classes, string flags, string winner, string output)
    {
        var sheet = (classes == "" ? Sheet.Houses : Sheet.Houses.Graded(classes.Split(','))).Set("sold", (line, _) => line % 7 == 0 ? "no" : "yes");
        string data = Write(sheet.Text());

        var board = Json(["compare", data, .. flags.Split(' '), "--folds", "2", "--winner", winner, "--out", Model]);

        string name = (string)board[winner == "sparsest" ? "sparsest" : "mostAccurate"]!;
        Assert.Equal((name, name), ((string)board["saved"]!, (string)Json("inspect", Model)["candidate"]!));
        Assert.All(board["candidates"]!.AsArray(), row => Assert.True((string)row!["status"]! == "completed", row.ToJsonString()));
        var rows = Rows(Succeed("predict", Model, data).Output);
        int right = rows.Count(row => classes != "" ? row[output] == row["price"]
            : output == "prediction" ? Math.Abs(Number(row[output]) - Number(row["price"])) < 400
            : Number(row[output]) > 0.5 == Number(row["price"]) > 3500);
        Assert.InRange(right, 30, 40);
        var metrics = Json("evaluate", Model, data)["metrics"]!.AsObject();
        Assert.All(board["candidates"]![0]!["metrics"]!.AsObject(), metric => Assert.True(metrics.ContainsKey(metric.Key)));
        Assert.Contains("No features", Succeed("evaluate", Model, data).Output);
    }
}
