using static Microsoft.ML.UniLasso.Tests.Examples;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Each fold is fitted again here and measured by ML.NET's evaluators, or by brute force.</summary>
public class MetricTests
{
    private readonly MLContext _ml = new(1);
    private readonly Example[] _rows = Draw();

    [Fact]
    public void RegressionMetricsAreMLNets()
    {
        var trainer = _ml.Regression.Trainers.Lasso();
        var board = _ml.Regression.CompareTrainers(_ml.View(_rows), null, Only(new ComparisonCandidate("lasso", trainer)));
        var expected = Redo(board, trainer).Select(scored => _ml.Regression.Evaluate(scored)).ToArray();

        Check(board, ComparisonMetric.MeanSquaredError, expected.Select(fold => fold.MeanSquaredError));
        Check(board, ComparisonMetric.RootMeanSquaredError, expected.Select(fold => fold.RootMeanSquaredError));
        Check(board, ComparisonMetric.MeanAbsoluteError, expected.Select(fold => fold.MeanAbsoluteError));
        Check(board, ComparisonMetric.RSquared, expected.Select(fold => fold.RSquared));

        double mean = expected.Average(fold => fold.MeanSquaredError);
        double deviation = Math.Sqrt(expected.Sum(fold => Math.Pow(fold.MeanSquaredError - mean, 2)) / 2);
        Assert.Equal(mean, board.Rows[0].PrimaryEstimate!.Mean, 1e-5);
        Assert.Equal(deviation / Math.Sqrt(3), board.Rows[0].PrimaryEstimate!.StandardError!.Value, 1e-5);
    }

    [Fact]
    public void BinaryMetricsAreMLNets()
    {
        var trainer = _ml.BinaryClassification.Trainers.Lasso("Event");
        var board = CompareBinary(Only(new ComparisonCandidate("lasso", trainer)));
        var expected = Redo(board, trainer).Select(scored => _ml.BinaryClassification.Evaluate(scored, "Event")).ToArray();

        Check(board, ComparisonMetric.AreaUnderRocCurve, expected.Select(fold => fold.AreaUnderRocCurve));
        Check(board, ComparisonMetric.Accuracy, expected.Select(fold => fold.Accuracy));
        Check(board, ComparisonMetric.LogLoss, expected.Select(fold => fold.LogLoss * Math.Log(2)));
    }

    [Fact]
    public void MulticlassMetricsAreMLNetsWithKeysMadeInEachFold()
    {
        var keys = _ml.Transforms.Conversion.MapValueToKey("Label", "Kind");
        var trainer = _ml.MulticlassClassification.Trainers.Lasso();
        var board = _ml.MulticlassClassification.CompareTrainers(_ml.View(_rows), keys, Only(new ComparisonCandidate("lasso", trainer)));
        var expected = Redo(board, keys.Append(trainer)).Select(scored => _ml.MulticlassClassification.Evaluate(scored)).ToArray();

        Check(board, ComparisonMetric.Accuracy, expected.Select(fold => fold.MicroAccuracy));
        Check(board, ComparisonMetric.MacroAccuracy, expected.Select(fold => fold.MacroAccuracy));
        Check(board, ComparisonMetric.LogLoss, expected.Select(fold => fold.LogLoss));
    }

    [Fact]
    public void SurvivalMetricsAreTheCatalogs()
    {
        var trainer = _ml.Survival().Trainers.UniLasso();
        var board = _ml.Survival().CompareTrainers(_ml.View(_rows), null, Only(new ComparisonCandidate("uniLasso", trainer)));
        var expected = Redo(board, trainer).Select(scored => _ml.Survival().Evaluate(scored)).ToArray();

        Check(board, ComparisonMetric.HarrellConcordance, expected.Select(fold => fold.HarrellConcordance));
        Check(board, ComparisonMetric.UnoConcordance, expected.Select(fold => fold.UnoConcordance));
    }

    [Fact]
    public void AClassThatTrainingNeverSawIsAMistake()
    {
        foreach (var row in _rows)
        {
            row.Kind = row.Id == 0 ? "rare" : row.Event ? "yes" : "no";
            row.Features[0] += row.Event ? 100 : 0;
        }
        var board = _ml.MulticlassClassification.CompareTrainers(
            _ml.View(_rows), _ml.Transforms.Conversion.MapValueToKey("Label", "Kind"), Beside(DefaultCandidates.UniLasso));

        Assert.Equal(119.0 / 120, board.Rows[0].PrimaryEstimate!.Mean, 1e-12);
        Assert.Equal(2.0 / 3, board.Rows[0].Metrics[ComparisonMetric.MacroAccuracy].FoldValues[board.RowFolds[0]]!.Value, 1e-12);
    }

    [Fact]
    public void AWeightCountsLikeRepeatingTheRow()
    {
        Array.ForEach(_rows, row => row.Weight = 1 + (row.Id % 3));
        static float Tied(float[] x) => MathF.Round(x[0]);
        var options = Only(new ComparisonCandidate("tied", _ml.Formula(Tied)));
        options.ExampleWeightColumnName = "Weight";
        var repeated = _rows.SelectMany(row => Enumerable.Repeat(row, (int)row.Weight)).ToArray();

        var regression = _ml.Regression.CompareTrainers(_ml.View(_rows), null, options);
        Assert.Equal(repeated.Average(row => Math.Pow(row.Label - Tied(row.Features), 2)), regression.Rows[0].PrimaryEstimate!.Mean, 1e-5);

        var binary = CompareBinary(options);
        Check(binary, ComparisonMetric.AreaUnderRocCurve, repeated.GroupBy(row => binary.RowFolds[row.Id]).OrderBy(fold => fold.Key).Select(fold => (
            from positive in fold.Where(row => row.Event)
            from negative in fold.Where(row => !row.Event)
            select (1 + Math.Sign(Tied(positive.Features) - Tied(negative.Features))) / 2.0).Average()));
    }

    [Fact]
    public void AMetricThatAFoldLeavesUndefinedIsAveragedOverTheOthers()
    {
        Array.ForEach(_rows, row => row.Event = row.Id < 2);
        var board = CompareBinary(Only(new ComparisonCandidate("first", _ml.Formula(x => x[0]))));

        var auc = board.Rows[0].PrimaryEstimate!;
        Assert.Single(auc.FoldValues, value => value is null);
        Assert.Equal(auc.FoldValues.Average()!.Value, auc.Mean, 1e-12);
        Assert.StartsWith("AUC is undefined in 1 of 3 folds", Assert.Single(board.Warnings));
    }

    [Fact]
    public void RankingByLogLossFailsACandidateWithoutProbabilities()
    {
        var options = Beside(DefaultCandidates.UniLasso, new ComparisonCandidate("first", _ml.Formula(x => x[0])));
        options.PrimaryMetric = ComparisonMetric.LogLoss;
        var board = CompareBinary(options);

        Assert.Equal((ComparisonMetric.LogLoss, "uniLasso"), (board.PrimaryMetric, board.MostAccurate!.Name));
        Assert.Contains("needs probabilities", board["first"].Error);
    }

    private Leaderboard CompareBinary(ComparisonOptions options)
    {
        options.LabelColumnName = "Event";
        return _ml.BinaryClassification.CompareTrainers(_ml.View(_rows), null, options);
    }

    private IEnumerable<IDataView> Redo(Leaderboard board, IEstimator<ITransformer> pipeline) => Enumerable.Range(0, board.NumberOfFolds).Select(fold =>
        pipeline.Fit(_ml.View(_rows.Where(row => board.RowFolds[row.Id] != fold))).Transform(_ml.View(_rows.Where(row => board.RowFolds[row.Id] == fold))));

    private static void Check(Leaderboard board, ComparisonMetric metric, IEnumerable<double> expected) =>
        Assert.Equal(expected, board.Rows[0].Metrics[metric].FoldValues.Select(value => value!.Value), (a, b) => Math.Abs(a - b) < 1e-5);
}
