namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>uniLasso beside covariates and an offset, by its properties.</summary>
public class CovariateTests : MethodTests
{
    private static readonly string[] s_covariates = ["0", "6"];

    [Theory]
    [MemberData(nameof(Families))]
    public void EveryPointIsOptimalWithFreeColumnsAndARidgeShare(UniLassoFamily family)
    {
        const double Ratio = 0.6;
        const int Features = 14, Offset = 13;
        Dataset data = Draw.Data(family, 160, Features, seed: 3).WithWeights().WithFeature(Offset, row => row % 5 / 8f);
        UniLassoReport report = data.Fit(options =>
        {
            (options.Covariates, options.OffsetFeature, options.L1Ratio) = (s_covariates, $"{Offset}", Ratio);
            (options.NumberOfLambdas, options.LambdaMinRatio) = (12, 0.003);
            WithoutFolds(options);
        });

        // The path starts at the covariates' model, where stage 1 takes its one step.
        Plain plain = data.Plain();
        (_, double[] residuals, double[] weights) = plain.Evaluate(data.Scores(report.Path[0]));
        int[] candidates = [.. Enumerable.Range(0, Offset).Except([0, 6])];
        var lines = candidates.ToDictionary(j => j, j => LeaveOneOut(data.Column(j), weights, residuals));
        Close.All(
            lines.Values.Select(line => line.Slope), candidates.Select(j => report.UnivariateSlopes[j]), 1e-5, 1e-4);
        Assert.True(report.Path[^1].Coefficients.Count(c => c.Role == CoefficientRole.Selected) >= 2);

        double allowed = 1e-4 * report.Path[0].Lambda;
        foreach (UniLassoPathPoint point in report.Path)
        {
            double[] eta = data.Scores(point);
            var thetas = point.Coefficients.Where(c => c.Role == CoefficientRole.Selected)
                .ToDictionary(c => c.Index, c => c.Value / c.UnivariateSlope);
            foreach ((int j, double theta) in thetas)
                eta = [.. eta.Zip(lines[j].Corrections, (score, correction) => score + theta * correction)];
            double[] r = plain.Evaluate(eta).Residuals;
            double Gradient(IEnumerable<double> column) => column.Zip(r, (x, residual) => x * residual).Sum();

            Assert.Equal(
                [0, 6], point.Coefficients.Where(c => c.Role == CoefficientRole.Covariate).Select(c => c.Index));
            Close.All([0, 0, 0], [r.Sum(), Gradient(data.Column(0)), Gradient(data.Column(6))], absolute: 2e-5);
            double lambda = point.Lambda * (Features - 1) / candidates.Length;
            foreach (int j in candidates)
            {
                double gradient = Gradient(data.Column(j).Zip(lines[j].Corrections, (x, c) => lines[j].Slope * x + c));
                if (thetas.TryGetValue(j, out double theta))
                    Assert.Equal(lambda * (Ratio + (1 - Ratio) * theta), gradient, allowed);
                else
                    Assert.InRange(gradient, double.MinValue, lambda * Ratio + allowed);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void EachSelectedFeatureHasItsSignInTheModelOfTheCovariatesAndItself(UniLassoFamily family)
    {
        // Feature 1 follows the covariate, and so rises with the label alone, but falls with it given the covariate.
        Dataset data = Glmnet.Rows(family);
        UniLassoReport report = data.Fit(options => options.Covariates = ["0"], UniLassoMethod.UniReg);
        UniLassoCoefficient[] selected = [.. report.Coefficients.Where(c => c.Role == CoefficientRole.Selected)];

        Assert.True(data.Fit().UnivariateSlopes[1] > 0 && selected.Single(c => c.Index == 1).Value < 0);
        Assert.Empty(report.SignFlips);
        Assert.All(selected, coefficient =>
        {
            Dataset pair = data.WithFeatures((x, _) => [x[0], x[coefficient.Index]]);
            UniLassoReport unpenalised = pair.Fit(options => options.Lambdas = [0], UniLassoMethod.Lasso);
            Assert.Equal(Math.Sign(unpenalised.Coefficients[1].Value), Math.Sign(coefficient.Value));
        });
    }

    [Theory]
    [InlineData(UniLassoMethod.UniLasso, false)]
    [InlineData(UniLassoMethod.UniLasso, true)]
    [InlineData(UniLassoMethod.UniReg, false)]
    [InlineData(UniLassoMethod.Lasso, false)]
    public void AddingAMultipleOfACovariateToTheLabelChangesNoOtherCoefficient(UniLassoMethod method, bool polish)
    {
        Dataset data = Draw.Data(UniLassoFamily.Gaussian, 120, 20, seed: 5);
        Dataset shifted = data with { Y = [.. data.Y.Select((y, row) => y + 3 * data.X[row][6])] };
        UniLassoReport before = Fit(data), after = Fit(shifted);

        Assert.True(before.Coefficients.Count > 4);
        Assert.Equal(before.Coefficients.Select(c => c.Index), after.Coefficients.Select(c => c.Index));
        Close.All(
            before.Coefficients.Select(c => c.Value + (c.Index == 6 ? 3 : 0)),
            after.Coefficients.Select(c => c.Value),
            absolute: 2e-4);

        UniLassoReport Fit(Dataset rows) =>
            rows.Fit(options => (options.Covariates, options.Polish) = (s_covariates, polish), method);
    }

    [Fact]
    public void TheElasticNetDoesNotDependOnTheLabelsUnit()
    {
        Dataset data = Draw.Data(UniLassoFamily.Gaussian, 100, 12, seed: 2);
        Dataset inCents = data with { Y = [.. data.Y.Select(y => 100 * y)] };
        double[] Scores(Dataset rows) => data.Scores(rows.Fit(options => options.L1Ratio = 0.3));
        Close.All(Scores(data), Scores(inCents).Select(score => score / 100), absolute: 1e-4);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void TheSparseStoreGivesTheDenseStoresFitUnderEitherScheme(UniLassoFamily family)
    {
        Dataset data = Draw.Data(family, 700, 12, seed: 4, density: 0.1).WithFeature(11, row => row % 7 / 10f);
        foreach (bool polish in (bool[])[false, true])
        {
            void Configure(UniLassoOptions options)
            {
                (options.Covariates, options.OffsetFeature, options.Polish) = (s_covariates, "11", polish);
                (options.NumberOfLambdas, options.LambdaMinRatio, options.ConvergenceTolerance) = (8, 0.02, 1e-11);
            }

            Close.Fits(data, data.Fit(Route.Dense, Configure), data.Fit(Route.Sparse, Configure), 5e-4);
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void BothStagesRefitsTheCovariatesInEachFold(UniLassoFamily family)
    {
        Dataset data = Glmnet.Rows(family);
        UniLassoReport report = data.Fit(options =>
        {
            (options.Covariates, options.OffsetFeature, options.ConvergenceTolerance) = (s_covariates, "3", 1e-12);
            (options.CrossValidation, options.NumberOfLambdas) = (CrossValidationScheme.BothStages, 6);
        });
        UniLassoReport[] folds = [.. Enumerable.Range(0, 5).Select(fold => ByHand.Without(data, fold).Fit(options =>
        {
            (options.Covariates, options.OffsetFeature) = (s_covariates, "3");
            options.Lambdas = [1e9, .. report.Path.Select(point => point.Lambda)];
            WithoutFolds(options);
        }))];
        double Error(int point) => ByHand.CrossValidationError(data, fold => data.Scores(folds[fold].Path[point]));

        Close.All(report.Path.Select((_, k) => Error(1 + k)), report.Path.Select(p => p.CrossValidationError),
            relative: 2e-4);
        if (family == UniLassoFamily.Gaussian)
            Assert.Equal(Error(0), report.Accuracy![ComparisonMetric.MeanSquaredError].CovariatesOnly!.Value, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void AFullOneHotSetFitsAsItDoesWithoutItsLastLevel(UniLassoFamily family)
    {
        Dataset data = Draw.Data(family, 150, 8, seed: 6)
            .WithFeatures((x, row) => [.. x, .. Enumerable.Range(0, 3).Select(level => row % 3 == level ? 1f : 0)]);
        Dataset reduced = data.WithFeatures((x, _) => x[..^1]);
        UniLassoReport full = data.Fit(options => options.Covariates = ["8", "9", "10"], UniLassoMethod.UniReg);
        UniLassoReport expected = reduced.Fit(options => options.Covariates = ["8", "9"], UniLassoMethod.UniReg);

        RightAnswer.AssertSameModel(reduced, expected, data, full);
        Assert.Equal([8, 9, 10], full.Covariates);
        Assert.Empty(full.LeftOutFeatures);
    }

    [Theory]
    [InlineData(UniLassoFamily.Binomial)]
    [InlineData(UniLassoFamily.Poisson)]
    [InlineData(UniLassoFamily.Cox)]
    public void ACovariateLevelWithoutEventsIsNamedAsUnbounded(UniLassoFamily family)
    {
        Dataset plain = Draw.Data(family, 150, 8, seed: 7);
        Dataset data = plain.WithFeature(7, row => row % 4 == 0 && !(plain.Events?[row] ?? plain.Y[row] > 0) ? 1 : 0);
        UniLassoReport report = data.Fit(options => options.Covariates = ["6", "7"]);
        Assert.Equal([7], report.Warning(UniLassoWarningKind.UnboundedCoefficients)?.Features);
        Assert.Null(report.Warning(UniLassoWarningKind.NotConverged));
        Assert.InRange(report.Coefficients.Single(coefficient => coefficient.Index == 7).Value, -50, -5);
    }

    [Fact]
    public void MoreCovariatesThanRowsIsAnError()
    {
        string[] covariates = [.. Enumerable.Range(0, 12).Select(slot => $"{slot}")];
        var error = Assert.Throws<InvalidOperationException>(
            () => Simulate(1, 10, 15).Fit(options => options.Covariates = covariates));
        Assert.Contains("12 covariates for 10 rows", error.Message, StringComparison.Ordinal);
    }

    /// <summary>
    /// The weighted line of g / v on x, and how far refitting it without each row moves that row's fit.
    /// </summary>
    private static (double Slope, double[] Corrections) LeaveOneOut(double[] x, double[] v, double[] g)
    {
        (double Level, double Slope) Line(int without)
        {
            double Sum(Func<int, double> term) => Enumerable.Range(0, x.Length).Where(i => i != without).Sum(term);
            double centre = Sum(i => v[i] * x[i]) / Sum(i => v[i]);
            double slope = Sum(i => g[i] * (x[i] - centre)) / Sum(i => v[i] * (x[i] - centre) * (x[i] - centre));
            return (Sum(i => g[i]) / Sum(i => v[i]) - slope * centre, slope);
        }

        (double level, double slope) = Line(without: -1);
        return (slope, [.. x.Select((_, row) => Line(row))
            .Select((line, row) => line.Level - level + (line.Slope - slope) * x[row])]);
    }
}
