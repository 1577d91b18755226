using System.Globalization;
using Microsoft.ML.Data;
using static Microsoft.ML.UniLasso.Tests.Examples;

namespace Microsoft.ML.UniLasso.Tests;

public class LeaderboardTests
{
    private readonly MLContext _ml = new(1);

    private ComparisonCandidate Truth => new("truth", _ml.Formula(x => (2 * x[0]) - x[1]));

    [Fact]
    public void PlainUniLassoLosesToThePolishOnTheCounterexample()
    {
        var board = _ml.Regression.CompareTrainers(
            _ml.Load("counterexample.csv", 20), null, new() { DefaultCandidates = DefaultCandidates.UniLasso | DefaultCandidates.PolishedUniLasso });
        LeaderboardRow plain = board["uniLasso"], polished = board["Polished uniLasso"];

        Assert.Same(polished, board.MostAccurate);
        Assert.Same(polished, board.Sparsest);
        Assert.True(plain.PrimaryEstimate!.Mean > polished.PrimaryEstimate!.Mean + (2 * polished.PrimaryEstimate.StandardError), board.ToString());
        Assert.Equal(0, plain.SignFlips);
        Assert.Equal(1, polished.SelectionFrequencies["x2"]);
    }

    [Theory]
    [InlineData("regression", 6, 0.7)]
    [InlineData("binary", 9, 0.75)]
    [InlineData("multiclass", 6, 0.55)]
    [InlineData("survival", 4, 0.75)]
    public void TheDefaultCandidatesAllLearnAndUniLassoRefitsIntoAModelThatLoads(string task, int candidates, double least)
    {
        var data = _ml.View(Draw());
        var featurizer = _ml.Transforms.CopyColumns("X", "Features").Append(_ml.Transforms.Conversion.MapValueToKey("Class", "Kind"));
        ComparisonOptions Options(string label) => new() { FeatureColumnName = "X", LabelColumnName = label, NumberOfFolds = 2 };
        var (board, trainer) = task switch
        {
            "regression" => (_ml.Regression.CompareTrainers(data, featurizer, Options("Label")),
                (IEstimator<ITransformer>)_ml.Regression.Trainers.UniLasso("Label", "X")),
            "binary" => (_ml.BinaryClassification.CompareTrainers(data, featurizer, Options("Event")), _ml.BinaryClassification.Trainers.UniLasso("Event", "X")),
            "multiclass" => (_ml.MulticlassClassification.CompareTrainers(data, featurizer, Options("Class")),
                _ml.MulticlassClassification.Trainers.UniLasso("Class", "X")),
            _ => (_ml.Survival().CompareTrainers(data, featurizer, Options("")), _ml.Survival().Trainers.UniLasso(featureColumnName: "X")),
        };

        Assert.Equal(candidates, board.Rows.Count);
        Assert.All(board.Rows, row => Assert.True(row is { Error: null, FeaturesUsed: >= 1, SignFlips: not null, FitTime.Ticks: > 0 }, board.ToString()));
        Assert.InRange(board["uniLasso"].Metrics[task == "regression" ? ComparisonMetric.RSquared : board.PrimaryMetric].Mean, least, 1);

        using var file = new MemoryStream();
        _ml.Model.Save(board["uniLasso"].Refit(), data.Schema, file);
        float[] Scores(ITransformer model) => task == "multiclass"
            ? [.. model.Transform(data).GetColumn<float[]>("Score").SelectMany(scores => scores)]
            : [.. model.Transform(data).GetColumn<float>("Score")];
        Assert.Equal(Scores(featurizer.Append(trainer).Fit(data)), Scores(_ml.Model.Load(file, out _)));
    }

    [Fact]
    public void AStepThatOnlyMakesTheLabelRunsInTheFoldsButNotWhenScoring()
    {
        var featurizer = _ml.Transforms.CopyColumns("X", "Features").Append(_ml.Transforms.CopyColumns("Target", "Label"), TransformerScope.TrainTest);
        var board = _ml.Regression.CompareTrainers(
            _ml.View(Draw()), featurizer, new() { LabelColumnName = "Target", DefaultCandidates = DefaultCandidates.UniLasso });

        var unlabelled = _ml.Transforms.SelectColumns("Features").Fit(_ml.View(Draw())).Transform(_ml.View(Draw()));
        Assert.Equal(120, board.MostAccurate!.Refit().Transform(unlabelled).GetColumn<float>("Score").Count());
    }

    [Fact]
    public void ARefittedMulticlassModelCanBeMadeToNameItsClasses()
    {
        var data = _ml.View(Draw());
        var board = _ml.MulticlassClassification.CompareTrainers(data, _ml.Transforms.Conversion.MapValueToKey("Label", "Kind"), Beside(DefaultCandidates.UniLasso));

        var model = board.Sparsest!.Refit();
        model = model.Append(_ml.Transforms.Conversion.MapKeyToValue("PredictedLabel").Fit(model.Transform(data)));

        Assert.InRange(model.Transform(data).GetColumn<string>("PredictedLabel").Zip(Draw()).Count(pair => pair.First == pair.Second.Kind), 80, 120);
    }

    [Fact]
    public void ARefittedModelBringsItsNormaliser()
    {
        var rows = Draw();
        Array.ForEach(rows, row => row.Features[0] *= 1000);
        var board = _ml.Regression.CompareTrainers(
            _ml.View(rows), null, Only(new ComparisonCandidate("descent", _ml.Regression.Trainers.OnlineGradientDescent(numberOfIterations: 20))));
        Assert.InRange(_ml.Regression.Evaluate(board.MostAccurate!.Refit().Transform(_ml.View(rows))).RSquared, 0.7, 1);
    }

    [Fact]
    public void WeightsReachEveryDefaultCandidateThatTakesThem()
    {
        // Most rows teach the opposite of the truth, but weigh next to nothing.
        var rows = Draw(180);
        foreach (var row in rows.Skip(60))
            (row.Event, row.Weight) = (!row.Event, 1e-3f);

        var board = _ml.BinaryClassification.CompareTrainers(
            _ml.View(rows), null, new() { LabelColumnName = "Event", ExampleWeightColumnName = "Weight", NumberOfFolds = 2 });

        Assert.Equal(["Linear SVM", "Averaged perceptron"], board.Warnings.Select(warning => warning.Split(" was left out")[0]));
        Assert.All(board.Rows, row => Assert.True(row.PrimaryEstimate?.Mean >= 0.75, board.ToString()));
    }

    [Fact]
    public void TheSparsestIsTheSmallestWithinOneStandardError()
    {
        var rows = Draw();
        Array.ForEach(rows, row => row.Label = (2 * row.Features[0]) - row.Features[1] + (0.02f * row.Features[2]) + (row.Features[5] * row.Features[4]));
        var board = _ml.Regression.CompareTrainers(_ml.View(rows), null, Only(
            new("one", _ml.Formula(x => 2 * x[0])), Truth, new("more", _ml.Formula(x => (2 * x[0]) - x[1] + (0.02f * x[2]) + (0.01f * x[4] * x[5])))));

        Assert.Equal(["more", "truth", "one"], board.Rows.Select(row => row.Name));
        Assert.Equal(("more", "truth"), (board.MostAccurate!.Name, board.Sparsest!.Name));
        Assert.Contains("'more', 'truth', 'one'", Assert.Throws<KeyNotFoundException>(() => board["two"]).Message);
    }

    [Fact]
    public void ACandidateThatThrowsGetsItsMessageAndTheOthersGoOn()
    {
        var broken = new Spy(_ml.Formula(x => x[0]), _ => throw new NotSupportedException("Out of\nluck."));
        var board = _ml.Regression.CompareTrainers(_ml.View(Draw()), null, Only(new("broken", broken), Truth));

        Assert.Equal([("truth", CandidateStatus.Completed, null), ("broken", CandidateStatus.Failed, "Out of\nluck.")],
            board.Rows.Select(row => (row.Name, row.Status, row.Error)));
        Assert.Contains("broken     Failed: Out of luck.", board.ToString());

        var none = _ml.Regression.CompareTrainers(_ml.View(Draw()), null, Only(new ComparisonCandidate("broken", broken)));
        Assert.Equal((null, null), (none.MostAccurate, none.Sparsest));
        Assert.EndsWith("No candidate completed.", none.ToString());
    }

    [Fact]
    public void TheTableIsAlignedAndTheSameInEveryCulture()
    {
        var board = _ml.Regression.CompareTrainers(_ml.View(Draw()), null, Beside(DefaultCandidates.UniLasso, Truth));
        string text = board.ToString();
        string[] lines = text.Split(Environment.NewLine);

        Assert.StartsWith("3-fold cross-validation on 120 rows and 6 features, ranked by MSE", text);
        Assert.Single(lines[2..5].DistinctBy(line => line.Length));
        Assert.Matches(@"(?m)^truth +\d\.\d+ ± 0\.0*[1-9]\d .* 2\.0 +- +1\.00 +[\d,]+ ms", text);
        Assert.Equal(text, Cultures.WithDecimalComma(board.ToString));
    }

    [Fact]
    public void ProgressCountsEveryFit()
    {
        var seen = new List<ComparisonProgress>();
        var options = Beside(DefaultCandidates.Lasso, Truth);
        options.Progress = new Callback(seen.Add);
        _ml.Regression.CompareTrainers(_ml.View(Draw()), null, options);
        Assert.Equal(Enumerable.Range(0, 7).Select(done => new ComparisonProgress(done < 3 ? "Lasso" : "truth", done, 6)), seen);
    }

    [Fact]
    public void CancellationStopsABuiltInTrainerInTheMiddleOfAFit()
    {
        using var source = new CancellationTokenSource();
        bool finished = false;
        var trainer = _ml.Regression.Trainers.Sdca().WithOnFitDelegate(_ => finished = true);
        var options = Only(new ComparisonCandidate("SDCA", new Spy(trainer, _ => source.Cancel())));
        options.CancellationToken = source.Token;

        var thrown = Assert.ThrowsAny<OperationCanceledException>(() => _ml.Regression.CompareTrainers(_ml.View(Draw()), null, options));
        Assert.Equal((source.Token, false), (thrown.CancellationToken, finished));
    }

    [Fact]
    public void TheTimeBudgetStopsAnEndlessTrainerAndARefitStillWorks()
    {
        var endless = _ml.Regression.Trainers.OnlineGradientDescent(numberOfIterations: int.MaxValue);
        var options = Only(new("endless", endless), Truth);
        options.TimeBudget = TimeSpan.FromMilliseconds(300);

        var board = _ml.Regression.CompareTrainers(_ml.View(Draw()), null, options);

        Assert.All(board.Rows, row => Assert.Equal((CandidateStatus.OutOfTime, "The time budget ran out after 0 of 3 folds."), (row.Status, row.Error)));
        Assert.Equal(120, board["truth"].Refit().Transform(_ml.View(Draw())).GetColumn<float>("Score").Count());
        Assert.ThrowsAny<OperationCanceledException>(() => board["endless"].Refit(new CancellationToken(canceled: true)));
    }

    [Fact]
    public void CandidatesThatFinishedWithinTheBudgetAreRanked()
    {
        var options = Only(Truth, new("endless", _ml.Regression.Trainers.OnlineGradientDescent(numberOfIterations: int.MaxValue)));
        options.TimeBudget = TimeSpan.FromSeconds(5);

        var board = _ml.Regression.CompareTrainers(_ml.View(Draw()), null, options);

        Assert.Equal(("truth", CandidateStatus.OutOfTime), (board.Sparsest!.Name, board["endless"].Status));
    }

    [Fact]
    public void ALargeEstimateIsRoundedToTwoDigitsOfItsError()
    {
        var rows = Draw();
        Array.ForEach(rows, row => row.Label *= 1000);
        var estimate = _ml.Regression.CompareTrainers(_ml.View(rows), null, Only(Truth)).Rows[0].PrimaryEstimate!;

        Assert.Matches(@"^\d,\d\d\d,000 ± \d\d0?,000$", estimate.ToString());
        Assert.Equal(estimate.Mean, double.Parse(estimate.ToString().Split(' ')[0], CultureInfo.InvariantCulture), estimate.StandardError!.Value / 20);
    }

    [Fact]
    public void BadInputIsRefusedByName()
    {
        void Refused(string message, ComparisonOptions options, Example[]? rows = null) =>
            Assert.Contains(message, Assert.Throws<ArgumentException>(() => _ml.Regression.CompareTrainers(_ml.View(rows ?? Draw()), null, options)).Message);

        Refused("NumberOfFolds", new() { NumberOfFolds = 1 });
        Refused("TimeBudget", new() { TimeBudget = TimeSpan.Zero });
        Refused("Choose from MeanSquaredError", new() { PrimaryMetric = ComparisonMetric.Accuracy });
        Refused("nothing to compare", Only());
        Refused("Two candidates are named 'truth'", Only(Truth, Truth));
        Refused("no column 'Price'", new() { LabelColumnName = "Price" });
        Refused("'Kind' is String", new() { LabelColumnName = "Kind" });
        Refused("Concatenate", new() { FeatureColumnName = "Time" });
        Refused("negative", new() { ExampleWeightColumnName = "Label" });
        Refused("'Features'", new() { SamplingKeyColumnName = "Features" });
        Refused("the data has 0", new(), []);
        Assert.Contains("MapValueToKey", Assert.Throws<ArgumentException>(() => _ml.MulticlassClassification.CompareTrainers(_ml.View(Draw()))).Message);
    }

    private sealed class Callback(Action<ComparisonProgress> report) : IProgress<ComparisonProgress>
    {
        public void Report(ComparisonProgress value) => report(value);
    }
}
