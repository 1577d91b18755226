using Microsoft.ML.Data;
using static Microsoft.ML.UniLasso.Tests.Examples;

namespace Microsoft.ML.UniLasso.Tests;

public class FairnessTests
{
    private readonly MLContext _ml = new(1);

    private ComparisonCandidate First => new("first", _ml.Formula(x => x[0]));

    [Fact]
    public void EveryCandidateAndFeaturizerIsFittedOnExactlyTheRowsOutsideItsFold()
    {
        List<int[]> featurizer = [], first = [], second = [];
        Spy Record(List<int[]> fits, IEstimator<ITransformer> inner) => new(inner, view => fits.Add([.. view.GetColumn<int>("Id")]));

        var board = _ml.Regression.CompareTrainers(
            _ml.View(Draw()),
            Record(featurizer, _ml.Transforms.NormalizeMeanVariance("Features")),
            Only(new("a", Record(first, _ml.Formula(x => x[0]))), new("b", Record(second, _ml.Formula(x => x[1])))));

        int[][] expected = [.. Enumerable.Range(0, 3).Select(fold => Enumerable.Range(0, 120).Where(row => board.RowFolds[row] != fold).ToArray())];
        Assert.All(expected, rows => Assert.Equal(80, rows.Length));
        Assert.Equal(expected, first);
        Assert.Equal(expected, second);
        Assert.Equal([[.. Enumerable.Range(0, 120)], .. expected], featurizer);
    }

    [Fact]
    public void SelectingFeaturesInTheFeaturizerDoesNotLeakTheLabel()
    {
        var random = new Random(3);
        var noise = _ml.Data.LoadFromEnumerable([.. Enumerable.Range(0, 90).Select(row =>
            new WideRow { Label = row % 2 == 0, Features = [.. Enumerable.Range(0, 1500).Select(_ => (float)random.Next(2))] })]);
        var select = _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnMutualInformation("Features", slotsInOutput: 20);
        double Auc(IDataView data, IEstimator<ITransformer>? featurizer) =>
            _ml.BinaryClassification.CompareTrainers(data, featurizer, Beside(DefaultCandidates.Lasso)).Rows[0].PrimaryEstimate!.Mean;

        Assert.InRange(Auc(select.Fit(noise).Transform(noise), null), 0.8, 1);
        Assert.InRange(Auc(noise, select), 0.3, 0.68);
    }

    [Fact]
    public void ARareClassIsSpreadOverTheFolds()
    {
        var rows = Draw();
        Array.ForEach(rows, row => row.Event = row.Id < 6);
        var options = Only(First);
        options.LabelColumnName = "Event";

        foreach (var board in new[] { _ml.BinaryClassification.CompareTrainers(_ml.View(rows), null, options), _ml.Survival().CompareTrainers(_ml.View(rows), null, options) })
            Assert.Equal([0, 0, 1, 1, 2, 2], board.RowFolds.Take(6).Order());
    }

    [Fact]
    public void EachDecileOfANumericLabelIsSpreadOverTheFolds()
    {
        var rows = Draw();
        var board = _ml.Regression.CompareTrainers(_ml.View(rows), null, Only(First));
        Assert.All(rows.OrderBy(row => row.Label).Chunk(12),
            decile => Assert.All(decile.CountBy(row => board.RowFolds[row.Id]), fold => Assert.Equal(4, fold.Value)));
    }

    [Fact]
    public void AGroupStaysInOneFoldInsideAndOut()
    {
        var rows = Draw();
        string? inner = null;
        var options = Beside(DefaultCandidates.UniLasso);
        options.SamplingKeyColumnName = "Group";
        options.ConfigureUniLasso = trainer => inner = trainer.SamplingKeyColumnName;

        var board = _ml.Regression.CompareTrainers(_ml.View(rows), null, options);

        Assert.All(rows.GroupBy(row => row.Group), group => Assert.Single(group.DistinctBy(row => board.RowFolds[row.Id])));
        Assert.Equal(("Group", CandidateStatus.Completed), (inner, board.Rows[0].Status));
    }

    [Fact]
    public void FewerGroupsThanFoldsGiveFewerFolds()
    {
        var options = Only(First);
        options.SamplingKeyColumnName = "Group";
        var board = _ml.Regression.CompareTrainers(_ml.View(Draw(8)), null, options);
        Assert.Equal(2, board.NumberOfFolds);
        Assert.Contains("only 2 groups in 'Group'", Assert.Single(board.Warnings));
    }

    [Fact]
    public void OnlyTrainersThatAskForItAreNormalised()
    {
        var rows = Draw();
        Array.ForEach(rows, row => row.Features[0] *= 1e4f);
        var descent = _ml.Regression.Trainers.OnlineGradientDescent(numberOfIterations: 20);

        var board = _ml.Regression.CompareTrainers(
            _ml.View(rows), null, Beside(DefaultCandidates.UniLasso, new("asks", descent), new("raw", descent) { Normalize = false }));

        Assert.InRange(board["asks"].Metrics[ComparisonMetric.RSquared].Mean, 0.7, 1);
        Assert.Equal(CandidateStatus.Failed, board["raw"].Status);
        Assert.InRange(board["uniLasso"].Refit().GetUniLassoReport().Coefficients[0].Value, 1.5e-4, 2.5e-4);
    }

    [Fact]
    public void OneNaNScoreFailsACandidate()
    {
        var rows = Draw();
        rows[5].Features[0] = float.NaN;
        var board = _ml.Regression.CompareTrainers(_ml.View(rows), null, Only(First, new("second", _ml.Formula(x => x[1]))));

        Assert.Equal(CandidateStatus.Failed, board["first"].Status);
        Assert.Contains("1 of 40 held-out rows got a NaN", board["first"].Error);
        Assert.Equal("second", board.MostAccurate!.Name);
    }

    [Fact]
    public void RowsWithoutALabelOrAWeightAreAsIfAbsent()
    {
        var rows = Draw();
        rows[0].Label = float.NaN;
        rows[1].Weight = 0;
        var options = Beside(DefaultCandidates.UniLasso);
        options.ExampleWeightColumnName = "Weight";

        var board = _ml.Regression.CompareTrainers(_ml.View(rows), null, options);
        var without = _ml.Regression.CompareTrainers(_ml.View(rows[2..]), null, options);

        Assert.Equal([-1, -1, .. without.RowFolds], board.RowFolds);
        Assert.Equal(without.Rows[0].PrimaryEstimate!.FoldValues, board.Rows[0].PrimaryEstimate!.FoldValues);
        Assert.StartsWith("2 of 120 rows were left out", Assert.Single(board.Warnings));
    }

    [Fact]
    public void TheSeedAloneDecidesTheResultOfSdca()
    {
        Leaderboard Compare(int seed) =>
            _ml.Regression.CompareTrainers(_ml.View(Draw()), null, new() { DefaultCandidates = DefaultCandidates.BuiltIn, NumberOfFolds = 2, Seed = seed });
        Leaderboard first = Compare(1), other = Compare(2), again = Compare(1);

        Assert.Equal(first["SDCA"].PrimaryEstimate!.FoldValues, again["SDCA"].PrimaryEstimate!.FoldValues);
        Assert.NotEqual(first.RowFolds, other.RowFolds);
    }

    private sealed class WideRow
    {
        public bool Label { get; set; }

        [VectorType(1500)] public float[] Features { get; set; } = [];
    }
}
