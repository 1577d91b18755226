namespace Microsoft.ML.UniLasso.Tests.Methods;

public class BothStagesTests : MethodTests
{
    private const CrossValidationScheme Both = CrossValidationScheme.BothStages;
    private static readonly double[] Lambdas = [0.05, 0.02, 0.008], PolishLambdas = [0.1, 0.03, 0.01];

    [Theory]
    [MemberData(nameof(Families))]
    public void ErrorsAreThoseOfModelsFittedWithoutEachFold(UniLassoFamily family)
    {
        foreach ((bool wide, Route route) in ((bool, Route)[])[(false, Route.Dense), (true, Route.Dense),
            (false, Route.Sparse), (false, Route.MomentRows)])
        {
            Dataset data = Glmnet.Rows(family, wide);
            UniLassoReport report = data.Fit(route, options => Configure(options, Both));
            UniLassoReport[] refits = [.. Enumerable.Range(0, 5)
                .Select(
                    fold => ByHand.Without(data, fold).Fit(options => Configure(options, CrossValidationScheme.None)))];

            Assert.Equal(Both, report.CrossValidation);
            Close.All(
                Lambdas.Select((_, k) => ByHand.CrossValidationError(data, fold => data.Scores(refits[fold].Path[k]))),
                report.Path.Select(point => point.CrossValidationError), relative: 1e-4);
            Close.Paths(data.Fit(options => Configure(options, CrossValidationScheme.SecondStage))
                .Path.Select(data.Scores), report.Path.Select(data.Scores), 1e-4);
        }
    }

    /// <summary>
    /// The refits are never given the held-out rows, so errors equal to theirs cannot have profited from those labels.
    /// </summary>
    [Theory]
    [MemberData(nameof(Families))]
    public void ThePolishsErrorsAreThoseOfModelsFittedAndPolishedWithoutEachFold(UniLassoFamily family)
    {
        Dataset data = Glmnet.Rows(family);
        UniLassoReport report = data.Fit(options => Configure(options, Both, polish: true));
        UniLassoReport[] refits = [.. Enumerable.Range(0, 5).Select(fold => ByHand.Without(data, fold).Fit(options =>
        {
            Configure(options, CrossValidationScheme.None, polish: true);
            options.Lambdas = [report.Unpolished!.Lambda];
        }))];
        Close.All(PolishLambdas.Select(
            (_, k) => ByHand.CrossValidationError(data, fold => data.Scores(refits[fold].Path[1 + k]))),
            report.Path.Where(point => point.IsPolish).Select(point => point.CrossValidationError), relative: 1e-4);
    }

    /// <summary>
    /// Fold 1 weighs next to nothing, so the reported error is fold 0's own. As fold 0's labels move by ±d, that error
    /// is a parabola in d with second derivative 2, unless its model moves with them.
    /// </summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NoHeldOutLabelReachesAFoldsModel(bool polish)
    {
        const int Step = 8;
        Dataset data = Simulate(1, 40, 200, row => row[0]).WithFolds(2);
        data = data with { Weights = [.. data.Folds!.Select(fold => fold == 0 ? 1 : 1e-6f)] };
        Assert.Equal(2 * Step * Step, SecondDifference(Both), 0.01);
        Assert.NotEqual(2 * Step * Step, SecondDifference(CrossValidationScheme.SecondStage), 1.0);

        double SecondDifference(CrossValidationScheme scheme) =>
            FoldError(scheme, 1) - 2 * FoldError(scheme, 2) + FoldError(scheme, 3);

        double FoldError(CrossValidationScheme scheme, int steps)
        {
            Dataset changed = data with
            {
                Y =
                [.. data.Y.Select((y, i) => data.Folds![i] == 0 ? y + steps * Step * (i % 4 - 1) : y)]
            };
            return changed.Fit(options =>
            {
                Configure(options, scheme, polish);
                options.Selection = LambdaSelection.Smallest;
            }).Path[^1].CrossValidationError;
        }
    }

    [Fact]
    public void OnWideNoiseOnlyBothStagesReportsTheNoiseVariance()
    {
        double both = 0, second = 0;
        foreach (int seed in Enumerable.Range(1, 20))
        {
            Dataset noise = Simulate(seed, 100, 10_000);
            both += Error(noise, Both) / 20;
            second += seed <= 4 ? Error(noise, CrossValidationScheme.SecondStage) / 4 : 0;
        }

        Assert.InRange(both, 0.9, 1.1);
        Assert.InRange(second, 0.4, 0.8);

        // The study "schemes" does the same with the default grid and folds, at several times the cost.
        static double Error(Dataset data, CrossValidationScheme scheme) => data
            .Fit(options => (options.CrossValidation, options.NumberOfFolds, options.NumberOfLambdas,
                options.LambdaMinRatio) = (scheme, 5, 10, 0.05))
            .Path.Min(point => point.CrossValidationError);
    }

    private static void Configure(UniLassoOptions options, CrossValidationScheme scheme, bool polish = false)
    {
        (options.CrossValidation, options.Lambdas, options.ConvergenceTolerance) = (scheme, Lambdas, 1e-12);
        (options.Polish, options.PolishLambdas) = (polish, polish ? PolishLambdas : null);
    }
}
