using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using static Microsoft.ML.UniLasso.Tests.Examples;

namespace Microsoft.ML.UniLasso.Tests;

public class FeatureUsageTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void TheTwoIndicatorsOfAYesNoColumnAreOneFeature()
    {
        var rows = Draw();
        foreach (var row in rows)
            (row.Features[0], row.Features[1]) = row.Event ? (1, 0) : (0, 1);
        var data = _ml.View(rows, "sex=f", "sex=m", "c", "d", "e", "f");
        var alternating = new Alternating(_ml.Formula(x => x[0] + x[2]), _ml.Formula(x => x[1] + x[2]));

        ComparisonOptions options = Only(new ComparisonCandidate("either", alternating));
        LeaderboardRow result = _ml.Regression.CompareTrainers(data, null, options).Rows[0];

        Assert.Equal(1, result.Stability);
        Assert.Equal([("c", 1), ("sex=f", 1.0)], result.SelectionFrequencies.Select(f => (f.Key, f.Value)).Order());
    }

    [Fact]
    public void ATreeModelUsesTheFeaturesThatItSplitsOn()
    {
        var splits = new List<HashSet<int>>();
        var trees = _ml.Regression.Trainers.FastTree(
            new FastTreeRegressionTrainer.Options { NumberOfTrees = 4, NumberOfLeaves = 5, NumberOfThreads = 1 })
            .WithOnFitDelegate(model => splits.Add(
                [.. model.Model.TrainedTreeEnsemble.Trees.SelectMany(tree => tree.NumericalSplitFeatureIndexes)]));

        var row = _ml.Regression.CompareTrainers(
            _ml.Load("counterexample.csv", 20), null, Only(new ComparisonCandidate("trees", trees))).Rows[0];

        Assert.Equal(splits.Average(used => used.Count), row.FeaturesUsed);
        Assert.Equal(splits.SelectMany(used => used).CountBy(slot => slot)
            .ToDictionary(slot => $"x{slot.Key + 1}", slot => slot.Value / 3.0),
            row.SelectionFrequencies);
        double Jaccard(int a, int b) =>
            (double)splits[a].Intersect(splits[b]).Count() / splits[a].Union(splits[b]).Count();
        Assert.Equal((Jaccard(0, 1) + Jaccard(0, 2) + Jaccard(1, 2)) / 3, row.Stability!.Value, 1e-12);
        Assert.InRange(row.Stability.Value, 0.05, 0.95);
        Assert.Null(row.SignFlips);
    }

    [Fact]
    public void AnUnknownModelIsProbedAndSlotsThatShareANameCountApart()
    {
        var board = _ml.Regression.CompareTrainers(
            _ml.View(Draw(), "a", "b", "c", "d", "a", "f"), null,
            Only(new("product", _ml.Formula(x => x[0] * x[4])), new("constant", _ml.Formula(_ => 0))));

        Assert.Equal(["a", "a[4]"], board["product"].SelectionFrequencies.Keys.Order());
        Assert.Equal((0, 1), (board["constant"].FeaturesUsed, board["constant"].Stability));
    }

    [Fact]
    public void OneVersusAllIsProbedThroughItsScoreVector()
    {
        var stumps = _ml.MulticlassClassification.Trainers.OneVersusAll(
            _ml.BinaryClassification.Trainers.FastTree(
                new FastTreeBinaryTrainer.Options { NumberOfTrees = 1, NumberOfLeaves = 2, NumberOfThreads = 1 }));
        var row = _ml.MulticlassClassification.CompareTrainers(
            _ml.View(Draw()), _ml.Transforms.Conversion.MapValueToKey("Label", "Kind"),
            Only(new ComparisonCandidate("stumps", stumps))).Rows[0];

        Assert.InRange(row.FeaturesUsed!.Value, 1, 3);
        Assert.Equal(1, row.SelectionFrequencies["Features[0]"]);
    }

    [Fact]
    public void AModelThatReadsOtherColumnsHasNoCountAndIsNotTakenForSparse()
    {
        var board = _ml.Regression.CompareTrainers(_ml.View(Draw()), null,
            Only(new ComparisonCandidate("cheat", _ml.Transforms.CopyColumns("Score", "Label"))));
        Assert.Equal((null, null), (board.Rows[0].FeaturesUsed, board.Rows[0].Stability));
        Assert.Same(board.MostAccurate, board.Sparsest);
    }

    [Fact]
    public void FeaturesAreMatchedByNameWhenFoldsGiveThemOtherSlots()
    {
        var rows = Draw();
        foreach (var row in rows)
        {
            row.Kind = row.Id < 20 ? $"once {row.Id}" : row.Id % 3 == 0 ? "dear" : $"plain {row.Id % 4}";
            row.Label = row.Kind == "dear" ? 10 : 0;
        }
        var slots = new HashSet<int>();
        var trainer = _ml.Regression.Trainers.UniLasso()
            .WithOnFitDelegate(model => slots.UnionWith(model.GetUniLassoReport().Coefficients.Select(c => c.Index)));

        var result = _ml.Regression.CompareTrainers(
            _ml.View(rows), _ml.Transforms.Categorical.OneHotEncoding("Features", "Kind"),
            Only(new ComparisonCandidate("uniLasso", trainer))).Rows[0];

        Assert.True(slots.Count > 1);
        Assert.Equal(("dear", 1), (Assert.Single(result.SelectionFrequencies.Keys), result.Stability));
    }

    [Fact]
    public void ABuiltInTrainersSignFlipsAreCountedAgainstTheUnivariateSlopes()
    {
        var flips = new List<int>();
        IDataView? training = null;
        var trainer = _ml.Regression.Trainers.OnlineGradientDescent(learningRate: 0.02f, numberOfIterations: 30)
            .WithOnFitDelegate(model =>
            flips.Add(
                _ml.Regression.Trainers.UniLasso().ComputeExternalScores(training!).Slopes.Zip(model.Model.Weights)
                .Count(pair => pair.First * pair.Second < 0)));

        var row = _ml.Regression.CompareTrainers(
            _ml.Load("counterexample.csv", 20), null,
            Only(new ComparisonCandidate("descent", new Spy(trainer, view => training = view)))).Rows[0];

        Assert.Equal((20, flips.Average()), (row.FeaturesUsed, row.SignFlips));
        Assert.InRange(flips.Average(), 1, 19);
    }

    [Fact]
    public void AMulticlassFeatureFlipsIfItOpposesItsSlopeInAnyClass()
    {
        var flips = new List<int>();
        IDataView? training = null;
        var trainer =
            _ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(l1Regularization: 0).WithOnFitDelegate(model =>
        {
            VBuffer<float>[] weights = [];
            model.Model.GetWeights(ref weights, out _);
            var classes = _ml.MulticlassClassification.Trainers.UniLasso(
                new UniLassoMulticlassTrainer.Options { NumberOfLambdas = 2 })
                .Fit(training!).GetUniLassoReports();
            flips.Add(Enumerable.Range(0, 13)
                .Count(slot => classes.Where(
                    (report, k) => report.UnivariateSlopes[slot] * weights[k].GetItemOrDefault(slot) < 0).Any()));
        });

        var row = _ml.MulticlassClassification.CompareTrainers(
            _ml.Load("wine.csv", 13),
            _ml.Transforms.Conversion.MapValueToKey("Label"),
            Only(new ComparisonCandidate("entropy", new Spy(trainer, view => training = view)) { Normalize = true }))
                .Rows[0];

        Assert.Equal(flips.Average(), row.SignFlips);
        Assert.InRange(flips.Average(), 0.5, 12);
    }

    [Fact]
    public void AFlipIsCountedForOurLassoAndForALinearTrainerAtTheEndOfAPipeline()
    {
        var twoFeatures = _ml.Transforms.CustomMapping<Inputs,
        Pair>((row, pair) => pair.Features = row.Features[..2], null);
        var pipeline = _ml.Transforms.NormalizeMeanVariance("Features")
            .Append(_ml.Regression.Trainers.OnlineGradientDescent(numberOfIterations: 300));

        var board = _ml.Regression.CompareTrainers(
            _ml.View(DrawWithSuppressor()), twoFeatures,
                Beside(DefaultCandidates.UniLasso | DefaultCandidates.Lasso,
                    new ComparisonCandidate("pipeline", pipeline)));

        Assert.Equal((0, 1, 1), (board["uniLasso"].SignFlips, board["Lasso"].SignFlips, board["pipeline"].SignFlips));
    }

    [Fact]
    public void APipelineThatMakesOtherFeaturesIsCountedByThoseThatItReads()
    {
        var sums = _ml.Transforms.CustomMapping<Inputs, Pair>(
            (row, pair) => pair.Features = [row.Features[0] + row.Features[2], row.Features[1] + row.Features[3]],
            null);
        var board = _ml.Regression.CompareTrainers(_ml.View(Draw()), null, Only(
            new("ours", sums.Append(_ml.Regression.Trainers.UniReg())),
            new("theirs", sums.Append(_ml.Regression.Trainers.OnlineGradientDescent()))));

        Assert.All(board.Rows, row => Assert.Equal((4, null), (row.FeaturesUsed, row.SignFlips)));
    }

    [Fact]
    public void SparseRowsAreProbedToo()
    {
        var rows = Draw();
        Array.ForEach(rows, row => row.Label = row.Features[0] + (row.Kind == "high" ? 3 : 0));
        var featurizer = _ml.Transforms.Categorical.OneHotEncoding([new("Group"), new("Kind")])
            .Append(_ml.Transforms.Concatenate("Features", "Group", "Features", "Kind"));
        var splits = new List<int>();
        var trees = _ml.Regression.Trainers.FastTree(
            new FastTreeRegressionTrainer.Options
            {
                NumberOfTrees = 6,
                NumberOfLeaves = 6,
                MinimumExampleCountPerLeaf = 2,
                NumberOfThreads = 1
            })
            .WithOnFitDelegate(model => splits.Add(model.Model.TrainedTreeEnsemble.Trees.SelectMany(
                tree => tree.NumericalSplitFeatureIndexes).Distinct().Count()));

        var row = _ml.Regression.CompareTrainers(
            _ml.View(rows), featurizer, Only(new ComparisonCandidate("trees", trees))).Rows[0];

        Assert.False(featurizer.Fit(_ml.View(rows)).Transform(_ml.View(rows)).GetColumn<VBuffer<float>>("Features")
            .First().IsDense);
        Assert.Equal((splits.Average(), 1), (row.FeaturesUsed, row.SelectionFrequencies["Kind.high"]));
    }

    private sealed class Inputs
    {
        public float[] Features { get; set; } = [];
    }

    private sealed class Pair
    {
        [VectorType(2)] public float[] Features { get; set; } = [];
    }

    private sealed class Alternating(params IEstimator<ITransformer>[] estimators) : IEstimator<ITransformer>
    {
        private int _fits = -1;

        public ITransformer Fit(IDataView input) =>
            estimators[Interlocked.Increment(ref _fits) % estimators.Length].Fit(input);

        public SchemaShape GetOutputSchema(SchemaShape inputSchema) => estimators[0].GetOutputSchema(inputSchema);
    }
}
