using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Reporting;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Covariates, offsets, counts, strata and entry times in a comparison.</summary>
public sealed class StudyDesignTests
{
    private readonly MLContext _ml = new(1);

    // The first row's town is in no other, so one fold's featurizer lacks its slot and shifts all the rest.
    private IEstimator<ITransformer> Featurizer => _ml.Transforms.Categorical.OneHotEncoding("Towns", "Town")
        .Append(_ml.Transforms.Concatenate("Features", "Towns", "Age", "Dose", "Noise", "LogYears"));

    [Fact]
    public void RolesFollowTheirFeaturesIntoEveryFoldAndCandidate()
    {
        var options = new ComparisonOptions { NumberOfFolds = 3, LabelColumnName = "Claims" };
        options.ConfigureUniLasso = trainer =>
        {
            (trainer.Covariates, trainer.OffsetFeature) = (["Towns.rare", "4"], "7");
            trainer.PenaltyFactors = new Dictionary<string, double> { ["6"] = double.PositiveInfinity };
            (trainer.AutoPolish, trainer.L1Ratio, trainer.NumberOfLambdas) = (true, 0.8, 10);
        };

        Leaderboard board = _ml.Regression.ComparePoissonTrainers(Rows(), Featurizer, options);

        Assert.All(board.Rows, row => Assert.Equal((CandidateStatus.Completed, null), (row.Status, row.Error)));
        Assert.Contains(board.Warnings, warning => warning.Contains("as ordinary ones"));
        foreach (LeaderboardRow row in board.Rows.Where(row => row.Name != "L-BFGS Poisson"))
        {
            UniLassoReport report = row.Refit().GetUniLassoReport();
            Assert.Equal(1, row.SelectionFrequencies["Age"]);
            Assert.DoesNotContain("Noise", row.SelectionFrequencies.Keys);
            Assert.Equal(1, report.Coefficients.Single(c => c.Name == "LogYears").Value);
            Assert.Equal(row.Name == "uniLasso", report.PolishDecision is not null);
        }
    }

    [Fact]
    public void AnUnknownCovariateStopsTheComparison()
    {
        var options = new ComparisonOptions { LabelColumnName = "Claims" };
        options.ConfigureUniLasso = trainer => trainer.Covariates = ["Sex"];

        var error = Assert.Throws<ArgumentException>(() => _ml.Regression.CompareTrainers(Rows(), Featurizer, options));

        Assert.Contains("'Sex'", error.Message);
    }

    [Fact]
    public void CountsAreDealtAmongTheFolds()
    {
        List<float[]> training = [];
        var spy = new Spy(
            _ml.Transforms.CopyColumns("Score", "Dose"), view => training.Add([.. view.GetColumn<float>("Count")]));
        ComparisonOptions options = Examples.Beside(DefaultCandidates.UniLasso, new ComparisonCandidate("spy", spy));
        (options.LabelColumnName, options.ExampleWeightColumnName) = ("Claims", "Count");
        options.ConfigureUniLasso = trainer => trainer.WeightsAreCounts = true;

        Leaderboard board = _ml.Regression.CompareTrainers(Rows(12), Featurizer, options);

        // Each of a row's 60 is held out once, and so trains in two of the three folds.
        Assert.All(Enumerable.Range(0, 12), row => Assert.Equal(120, training.Sum(counts => counts[row])));
        Assert.All(training.SelectMany(counts => counts), count => Assert.InRange(count, 25, 55));
        Assert.Equal(CandidateStatus.Completed, board["uniLasso"].Status);
    }

    [Theory, InlineData(true), InlineData(false)]
    public void StrataAndEntryTimesReachTheCandidatesAndTheMetric(bool throughTheTrainers)
    {
        // Within a town this score is constant, so it ties in every pair that strata allow.
        var byTown = new ComparisonCandidate("town", _ml.Transforms.CopyColumns("Score", "TownRisk"));
        ComparisonOptions options = Examples.Beside(DefaultCandidates.Lasso, byTown);
        options.Ties = TieMethod.Efron;
        if (throughTheTrainers)
        {
            options.ConfigureUniLasso = trainer =>
            {
                var survival = (UniLassoSurvivalTrainer.Options)trainer;
                (survival.StrataColumnName, survival.EntryTimeColumnName) = ("Town", "Entry");
            };
        }
        else
        {
            (options.StrataColumnName, options.EntryTimeColumnName) = ("Town", "Entry");
        }

        Leaderboard board = _ml.Survival().CompareTrainers(Rows(), Featurizer, options);
        ITransformer model = board["Lasso"].Refit();
        UniLassoReport report = model.GetUniLassoReport();

        Assert.Equal(0.5, board["town"].PrimaryEstimate!.Mean, 1e-12);
        Assert.InRange(board["Lasso"].PrimaryEstimate!.Mean, 0.6, 0.9);
        Assert.Equal(
            ("Town", "Entry", TieMethod.Efron), (report.StrataColumnName, report.EntryTimeColumnName, report.Ties));
        Assert.Equal((-1, 119), (board.RowFolds[5], board.RowCount));
        Assert.Contains("Each of the 4 strata has a baseline of its own.", report.ToHtml());
    }

    private IDataView Rows(int count = 120)
    {
        var random = new Random(2);
        return _ml.Data.LoadFromEnumerable(Enumerable.Range(0, count).Select(i =>
        {
            float Next() => (float)(2 * random.NextDouble() - 1);
            (float age, float dose, float logYears, int town) = (Next(), Next(), Next(), i == 0 ? 3 : i % 3);
            float wait = (float)(-Math.Log(random.NextDouble()) / Math.Exp(2 * dose + town));
            return new Row(i == 0 ? "rare" : $"{(char)('a' + town)}", town, age, dose, Next(), logYears)
            {
                Claims = MathF.Round(MathF.Exp(1 + dose + logYears) + Math.Abs(Next())),
                Entry = i % 2 * 0.1f,
                Time = i % 2 * 0.1f + (i == 5 ? 0 : wait),
                Event = i % 4 > 0,
            };
        }).ToArray());
    }

    private sealed record Row(string Town, float TownRisk, float Age, float Dose, float Noise, float LogYears)
    {
        public float Claims { get; init; }

        public float Count { get; init; } = 60;

        public float Entry { get; init; }

        public float Time { get; init; }

        public bool Event { get; init; }
    }
}
