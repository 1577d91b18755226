namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Properties of fits with Efron's ties, strata and entry times.</summary>
public sealed class CoxDesignTests
{
    private const string Everything = "strata entry efron";

    public static TheoryData<string> Designs => ["efron", "strata", "entry", Everything];

    [Theory, InlineData("entry"), InlineData(Everything)]
    public void SplittingEveryRowInTwoChangesNoLassoFit(string design)
    {
        Cohort cohort = Cohort.Draw(design, 120, 8, seed: 1), split = Split(cohort, _ => true);

        UniLassoReport expected = cohort.Fit(UniLassoMethod.Lasso), actual = split.Fit(UniLassoMethod.Lasso);

        // λ is per row, as in glmnet, and there are twice as many.
        Close.All(expected.Path.Select(p => p.Lambda / 2), actual.Path.Select(p => p.Lambda), relative: 1e-5);
        Close.Paths(cohort.Scores(expected), cohort.Scores(actual), 1e-4);
        Assert.Equal(expected.SelectedIndex, actual.SelectedIndex);
    }

    [Fact]
    public void SplittingSomeRowsChangesNoUnpenalisedFitOrCurve()
    {
        Cohort cohort = Cohort.Draw(Everything, 120, 5, seed: 2), split = Split(cohort, row => row.Features[0] > 0);

        double[] Curve(Cohort rows)
        {
            UniLassoReport report = rows.Fit(UniLassoMethod.Lasso, options => options.Lambdas = [0]);
            return [.. report.GetSurvivalCurve(cohort.Rows[0].Score(report.Path[0]), "1").Probabilities];
        }

        Close.All(Curve(cohort), Curve(split), absolute: 1e-5);
    }

    [Theory, MemberData(nameof(Designs))]
    public void TheLassoAndItsFoldsMeetTheDefinitions(string design)
    {
        const double Lambda = 0.03;
        Cohort cohort = Cohort.Draw(design, 100, 6, seed: 3).Select((row, i) => row with { Weight = 1 + i % 3 });
        UniLassoPathPoint Fit(Cohort rows) =>
            rows.Fit(UniLassoMethod.Lasso, options => options.Lambdas = [Lambda]).Path[0];
        UniLassoReport report = cohort.Fit(UniLassoMethod.Lasso, options => options.Lambdas = [Lambda]);

        for (int j = 0; j < cohort.FeatureCount; j++)
        {
            double Loss(double change) => cohort.Loss(row => row.Score(report.Path[0]) + change * row.Features[j]);
            double gradient = (Loss(1e-5) - Loss(-1e-5)) / 2e-5 / cohort.Rows.Sum(row => row.Weight);
            double penalty = Lambda * report.FeatureStandardDeviations[j];
            int sign = Math.Sign(report.Coefficients.Where(c => c.Index == j).Sum(c => c.Value));
            Assert.InRange(gradient + sign * penalty, sign == 0 ? -penalty : -1e-5, sign == 0 ? penalty : 1e-5);
        }

        // The deviance is measured from the loss of a model that gives the events of each time all of its risk.
        static double Deviance(Cohort rows, UniLassoPathPoint point) => 2 * rows.Loss(row => row.Score(point))
            - 2 * rows.Rows.Where(row => row.Event).GroupBy(row => row.Time)
                .Sum(tied => (rows with { Rows = [.. tied] }).Loss(_ => 0));
        double added = Enumerable.Range(0, 4).Sum(fold =>
        {
            Cohort training = cohort with { Rows = [.. cohort.Rows.Where(row => row.Fold != fold)] };
            UniLassoPathPoint point = Fit(training);
            return Deviance(cohort, point) - Deviance(training, point);
        });
        double eventWeight = cohort.Rows.Where(row => row.Event).Sum(row => row.Weight);
        Assert.Equal(added / eventWeight, report.Path[0].CrossValidationError, 1e-3);
    }

    [Theory, InlineData("plain"), MemberData(nameof(Designs))]
    public void TheSparseStoreGivesTheDenseStoresModel(string design)
    {
        // So many events that the features, with about 20 values each, are pooled. Two have no maximum.
        Cohort cohort = Cohort.Draw(design, 2500, 12, seed: 4, density: 0.008).Select((row, i) => row with
        {
            Features = [.. row.Features, !row.Event && i % 50 == 0 ? 1 : 0, i % 180 == 0 ? 1 : 0,
                row.Time > 250 ? 2 : 0],
            Weight = 1 + i % 2,
        });
        static void Short(UniLassoOptions options) => (options.NumberOfLambdas, options.LambdaMinRatio) = (8, 0.01);

        UniLassoReport dense = cohort.Fit(UniLassoMethod.UniLasso, Short);
        UniLassoReport sparse = cohort.Fit(UniLassoMethod.UniLasso, Short, sparse: true);

        Close.All(dense.UnivariateSlopes, sparse.UnivariateSlopes, absolute: 1e-6, what: "slope");
        Close.Paths(cohort.Scores(dense), cohort.Scores(sparse), 1e-3);
        Close.All(Errors(dense), Errors(sparse), relative: 1e-5, what: "CV error");
        Assert.NotEmpty(dense.Path[^1].Coefficients);
    }

    [Theory]
    [InlineData(UniLassoMethod.UniLasso, CrossValidationScheme.SecondStage, false)]
    [InlineData(UniLassoMethod.UniLasso, CrossValidationScheme.BothStages, true)]
    [InlineData(UniLassoMethod.UniReg, CrossValidationScheme.BothStages, false)]
    [InlineData(UniLassoMethod.Lasso, CrossValidationScheme.SecondStage, false)]
    public void StrataAreStudiesThatNeverOverlapInTime(UniLassoMethod method, CrossValidationScheme scheme, bool polish)
    {
        Cohort stratified = Cohort.Draw(Everything, 150, 8, seed: 5);
        Cohort inTurn = (stratified with { Design = "entry efron" }).Select((row, _) => row with
        {
            Time = row.Time + 1e4f * (row.Centre[0] - '0'),
            Entry = row.Entry + 1e4f * (row.Centre[0] - '0'),
        });
        void Configure(UniLassoOptions options) =>
            (options.CrossValidation, options.Polish, options.NumberOfLambdas) = (scheme, polish, 12);

        UniLassoReport expected = stratified.Fit(method, Configure), actual = inTurn.Fit(method, Configure);

        Close.Paths(stratified.Scores(expected), stratified.Scores(actual), 1e-3);
        Close.All(Errors(expected), Errors(actual), relative: 1e-4, what: "CV error");
        Assert.Superset(new HashSet<int> { 0, 1 }, actual.Coefficients.Select(c => c.Index).ToHashSet());
    }

    [Theory, InlineData(UniLassoMethod.UniLasso), InlineData(UniLassoMethod.UniReg), InlineData(UniLassoMethod.Lasso)]
    public void AFeatureThatOnlyTellsTheStrataApartIsNeverSelected(UniLassoMethod method)
    {
        Cohort cohort = Cohort.Draw("strata", 150, 3, seed: 6)
            .Select((row, _) => row with { Features = [.. row.Features, row.Centre == "2" ? 1 : 0] });

        UniLassoReport report = cohort.Fit(method);

        Assert.Equal(0, report.UnivariateSlopes[3]);
        Assert.DoesNotContain(report.Path.SelectMany(point => point.Coefficients), c => c.Index == 3);
    }

    [Theory, MemberData(nameof(Designs))]
    public void ARowOfHugeRiskThatFailsAloneLeavesTheOtherRowsTheirFit(string design)
    {
        // Its risk is about e^80 times the others', which a plain running sum could not give back.
        Cohort cohort = Cohort.Draw(design, 150, 3, seed: 7);
        var outlier = new Subject([100, 0, 0], cohort.HasEntries ? 10.5f : 0.5f, true) { Entry = 10.25f };
        double[] Fit(Cohort rows) =>
            [.. rows.Fit(UniLassoMethod.Lasso, options => options.Lambdas = [0]).Coefficients.Select(c => c.Value)];

        Close.All(Fit(cohort), Fit(cohort with { Rows = [.. cohort.Rows, outlier] }), absolute: 1e-4);
    }

    [Theory, InlineData("plain", false), InlineData("efron", true), InlineData(Everything, false)]
    public void CountsGiveThePathOfTheExpandedRows(string design, bool sparse)
    {
        // The last feature has no events, so it takes the weak prior.
        Cohort counted = Cohort.Draw(design, 80, 5, seed: 11, density: 0.5).Select((row, i) =>
            row with { Weight = 1 + i % 4, Features = [.. row.Features, !row.Event && i % 3 == 0 ? 1 : 0] });
        Cohort expanded = counted with
        {
            Rows = [.. counted.Rows.SelectMany(row => Enumerable.Repeat(row with { Weight = 1 }, (int)row.Weight))],
        };

        foreach (string[]? covariates in new[] { null, new[] { "1" } })
        {
            UniLassoReport Fit(Cohort rows, bool areCounts) => rows.Fit(UniLassoMethod.UniLasso, options =>
                (options.WeightsAreCounts, options.Covariates, options.NumberOfLambdas) = (areCounts, covariates, 10),
                    sparse);
            UniLassoReport expected = Fit(expanded, areCounts: false), actual = Fit(counted, areCounts: true);

            Close.Paths(counted.Scores(expected), counted.Scores(actual), 1e-3);
            Close.All(Errors(expected), Errors(actual), relative: 1e-4, what: "CV error");
        }
    }

    [Fact]
    public void MatchedPairsStayInOneFold()
    {
        Cohort pairs = Cohort.Draw("strata", 200, 4, seed: 8).Select((row, i) => row with { Centre = $"{i / 2}" });

        UniLassoReport report = pairs.Fit(UniLassoMethod.UniLasso, options =>
            (options.FoldColumnName, options.Metric) = (null, CrossValidationMetric.Concordance));

        // Dealt row by row, nine pairs in ten would be split, and a fold would have about one to compare.
        Assert.InRange(report.Path[report.SelectedIndex].CrossValidationStandardError, 0.01, 0.07);
        Assert.Contains(report.Coefficients, c => c.Index == 0);
    }

    [Fact]
    public void AnEntryAtTheExitIsSkippedAndALaterOrMissingOneRefused()
    {
        Cohort cohort = Cohort.Draw("entry", 60, 3, seed: 9);
        UniLassoReport Fit(Func<Subject, float> entry) =>
            cohort.Select((row, i) => i == 7 ? row with { Entry = entry(row) } : row).Fit(UniLassoMethod.UniLasso);
        string Refusal(Func<Subject, float> entry) =>
            Assert.Throws<InvalidOperationException>(() => Fit(entry)).Message;

        UniLassoReport report = Fit(row => row.Time);

        Assert.Equal((59, 1), (report.RowCount, report.SkippedRowCount));
        Assert.Contains(report.WarningDetails, warning => warning.Kind == UniLassoWarningKind.NeverAtRisk);
        Assert.Matches("'Entry' is .* in row 7.*after the row's time", Refusal(row => row.Time + 1));
        Assert.Matches("'Entry' is NaN in row 7", Refusal(_ => float.NaN));
    }

    [Fact]
    public void StartStopRowsWithoutASamplingKeyGetAWarning()
    {
        Cohort cohort = Cohort.Draw("entry", 100, 3, seed: 10), split = Split(cohort, row => row.Features[0] > 0);
        static bool Warns(Cohort rows, string? key) => rows
            .Fit(UniLassoMethod.Lasso, options => (options.FoldColumnName, options.SamplingKeyColumnName) = (null, key))
            .WarningDetails.Any(warning => warning.Kind == UniLassoWarningKind.StartStopWithoutKey);

        Assert.Equal((true, false, false), (Warns(split, null), Warns(split, "Fold"), Warns(cohort, null)));
    }

    private static IEnumerable<double> Errors(UniLassoReport report) =>
        report.Path.Select(point => point.CrossValidationError);

    private static Cohort Split(Cohort cohort, Func<Subject, bool> isSplit) => cohort with
    {
        Rows = [.. cohort.Rows.SelectMany(row =>
        {
            float middle = (row.Entry + row.Time) / 2;
            return isSplit(row)
                ? [row with { Time = middle, Event = false }, row with { Entry = middle }]
                : new[] { row };
        })],
    };
}
