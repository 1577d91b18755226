using System.Text.Json;
using Microsoft.ML.UniLasso.Families;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Agreement with R's uniLasso, glmnet and survival packages.</summary>
public class ReferenceTests
{
    private const double Tight = 1e-12;

    public static TheoryData<string> Files { get; } =
        [.. Directory.GetFiles(Path.Combine(Repository.Root, "test", "reference"), "*.json")
            .Select(file => Path.GetFileNameWithoutExtension(file)).Order()];

    public static TheoryData<string> CoxFiles { get; } = ["pbc", "pbc-weighted", "wide-cox"];

    [Theory]
    [MemberData(nameof(Files))]
    public void PathAgreesAtTheDefaultTolerance(string name)
    {
        var reference = new Reference(name);
        AssertAgrees(reference, reference.Data.Fit(reference.Configure, reference.Method), 1e-3);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void PathAgreesAtATightToleranceByEveryRoute(string name)
    {
        var reference = new Reference(name);
        foreach (Route route in (Route[])[Route.Dense, Route.Sparse, Route.InStep, Route.MomentRows])
        {
            AssertAgrees(reference, reference.Data.Fit(route, options =>
            {
                reference.Configure(options);
                options.ConvergenceTolerance = Tight;
            }, reference.Method), 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void StageOneAndLambdaMaxAgree(string name)
    {
        var reference = new Reference(name);
        UniLassoReport report = reference.Data.Fit(options =>
        {
            reference.Configure(options);
            (options.Lambdas, options.NumberOfLambdas) = (null, 1);
        }, reference.Method);
        Close.All([reference.Json.GetProperty("lambdaMax").GetDouble()], [report.Path[0].Lambda], relative: 1e-5);
        Assert.Empty(report.Path[0].Coefficients);
        if (reference.Method == UniLassoMethod.Lasso)
            return;

        Close.All(reference.Numbers("univariateSlopes"), report.UnivariateSlopes, relative: 1e-6, what: "slope");
        Close.All(reference.Numbers("univariateIntercepts"), report.UnivariateIntercepts, 1e-9, 1e-6, "intercept");
        double[][] columns = StoredColumns.Of(reference.Data, Route.Dense, reference.Configure),
            expected = Reference.Table(reference.Json, "firstRowsOfStageTwoFeatures");
        for (int row = 0; row < expected.Length; row++)
            Close.All(expected[row], columns.Select(column => column[row]), 1e-6, 1e-5, "F");
    }

    [Theory]
    [InlineData(1e-7, 1e-3)]
    [InlineData(Tight, 1e-4)]
    public void PolishAgrees(double tolerance, double share)
    {
        var reference = new Reference("counterexample-polish");
        JsonElement polish = reference.Json.GetProperty("polish");
        UniLassoReport report = reference.Data.Fit(options =>
        {
            reference.Configure(options);
            (options.Polish, options.PolishLambdas, options.ConvergenceTolerance) = (true, Reference.Numbers(polish, "lambdas"), tolerance);
        });

        AssertAgrees(reference, report.Unpolished!, share);
        int first = report.Unpolished!.SelectedIndex + 1;
        Assert.Equal(report.Unpolished.Path.Take(first).Select(point => point.Lambda),
            report.Path.TakeWhile(point => !point.IsPolish).Select(point => point.Lambda));
        AssertAgrees(reference, polish, [.. report.Path.Skip(first)], report.SelectedIndex - first, share);

        double[] chosen = Reference.Table(polish, "coefficients")[report.SelectedIndex - first], slopes = reference.Numbers("univariateSlopes");
        Assert.Equal(Enumerable.Range(0, slopes.Length).Where(j => chosen[j] * slopes[j] < 0), report.SignFlips.Select(flip => flip.Index));
    }

    [Theory]
    [MemberData(nameof(CoxFiles))]
    public void SurvivalCurvesAndConcordanceAgree(string name)
    {
        var reference = new Reference(name);
        JsonElement expected = reference.Json.GetProperty("survivalAtMin");
        UniLassoReport report = reference.Data.Fit(reference.Configure);
        Assert.Equal(reference.Json.GetProperty("minIndex").GetInt32(), report.SelectedIndex);

        double[] scores = reference.Data.Scores(report), times = Reference.Numbers(expected, "times");
        double[][] survival = Reference.Table(expected, "firstRows");
        for (int row = 0; row < survival.Length; row++)
            Close.All(survival[row], times.Select(report.GetSurvivalCurve(scores[row]).At), 1e-4, what: "survival");
        double concordance = Concordance.Harrell(
            [.. reference.Data.Y.Select(time => (double)time)], reference.Data.Events!, scores, reference.Data.Shares);
        Assert.Equal(expected.GetProperty("concordance").GetDouble(), concordance, 1e-4);
    }

    [Theory]
    [MemberData(nameof(CoxFiles))]
    public void DefaultCoxStepsComeWithinOnePercentOfCoxph(string name)
    {
        var reference = new Reference(name);
        Close.All(reference.Numbers("convergedUnivariateSlopes"), reference.Data.Fit().UnivariateSlopes, relative: 0.01);
        Close.All(reference.Numbers("convergedUnivariateSlopes"),
            reference.Data.Fit(options => options.UnivariateIterations = 100).UnivariateSlopes, 1e-7, 1e-5);
    }

    private static void AssertAgrees(Reference reference, UniLassoReport report, double share)
    {
        AssertAgrees(reference, reference.Json, report.Path, report.MinimumErrorIndex, share);
        Close.All(reference.Numbers("cvStandardError"), report.Path.Select(point => point.CrossValidationStandardError), relative: 10 * share,
            what: "CV standard error");
        Assert.Equal(reference.Json.GetProperty("oneStandardErrorIndex").GetInt32(), report.OneStandardErrorIndex);
        Assert.DoesNotContain(report.Warnings, warning => warning.Contains("converge", StringComparison.Ordinal));
    }

    private static void AssertAgrees(Reference reference, JsonElement block, IReadOnlyList<UniLassoPathPoint> path, int chosen, double share)
    {
        double[] errors = Reference.Numbers(block, "cvMean");
        Close.Paths(reference.Scores(block), path.Select(reference.Data.Scores), share);
        Close.All(errors, path.Select(point => point.CrossValidationError), relative: share, what: "CV error");
        Assert.InRange(errors[chosen], errors.Min(), errors.Min() * (1 + 1e-5));
    }
}
