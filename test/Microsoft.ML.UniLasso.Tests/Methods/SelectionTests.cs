using System.Text.Json;

namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>Every cross-validation metric and selection rule against cv.glmnet.</summary>
public class SelectionTests : MethodTests
{
    public static IEnumerable<object[]> Cases =>
        from variant in (string[])["unilasso", "unilasso-unweighted", "lasso"]
        from family in Enum.GetValues<UniLassoFamily>()
        from metric in (CrossValidationMetric[])(family switch
        {
            UniLassoFamily.Binomial => [CrossValidationMetric.AbsoluteError, CrossValidationMetric.Misclassification,
                CrossValidationMetric.AreaUnderRocCurve],
            UniLassoFamily.Cox => [CrossValidationMetric.Concordance],
            _ => [CrossValidationMetric.AbsoluteError],
        })
        select new object[] { variant, family, metric };

    [Theory]
    [MemberData(nameof(Cases))]
    public void CurveAndChoicesAgreeWithGlmnet(string variant, UniLassoFamily family, CrossValidationMetric metric)
    {
        var glmnet = new Glmnet(family, variant);
        foreach (CrossValidationMetric each in (CrossValidationMetric[])[CrossValidationMetric.Deviance, metric])
        {
            // glmnet reports AUC, not one minus it, and adds up the absolute errors of both classes.
            (string measure, double origin, double scale) = each switch
            {
                CrossValidationMetric.Deviance => ("deviance", 0, 1),
                CrossValidationMetric.AbsoluteError => ("mae", 0, family == UniLassoFamily.Binomial ? 0.5 : 1),
                CrossValidationMetric.Misclassification => ("class", 0, 1),
                CrossValidationMetric.AreaUnderRocCurve => ("auc", 1, -1),
                _ => ("C", 0, 1),
            };
            JsonElement curve = glmnet.Curve(measure);
            UniLassoReport report = glmnet.Fit(
                options => options.Metric = each, variant == "lasso" ? UniLassoMethod.Lasso : UniLassoMethod.UniLasso);

            Assert.Equal(each, report.Metric);
            Close.All(Reference.Numbers(curve, "mean").Select(mean => origin + scale * mean),
                report.Path.Select(point => point.CrossValidationError), relative: 1e-4, what: measure);
            Close.All(Reference.Numbers(curve, "standardError").Select(error => Math.Abs(scale) * error),
                report.Path.Select(point => point.CrossValidationStandardError), relative: 1e-4);
            Assert.Equal(curve.GetProperty("minIndex").GetInt32(), report.MinimumErrorIndex);
            Assert.Equal(curve.GetProperty("oneStandardErrorIndex").GetInt32(), report.OneStandardErrorIndex);
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void EachRuleSelectsItsOwnPoint(UniLassoFamily family)
    {
        var glmnet = new Glmnet(family, "lasso");
        int[] expected = [glmnet.Curve().GetProperty("minIndex").GetInt32(),
            glmnet.Curve().GetProperty("oneStandardErrorIndex").GetInt32(), glmnet.Lambdas.Length - 1];
        Assert.Distinct(expected);
        Assert.Equal(expected, Enum.GetValues<LambdaSelection>()
            .Select(rule => glmnet.Fit(options => options.Selection = rule, UniLassoMethod.Lasso).SelectedIndex));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void WithoutCrossValidationTheLastLambdaIsTaken(UniLassoFamily family)
    {
        var glmnet = new Glmnet(family, "unilasso");
        UniLassoReport report = glmnet.Fit(WithoutFolds);
        Assert.Equal((glmnet.Lambdas[^1], 0), (report.Lambda, report.NumberOfFolds));
        Assert.All(report.Path, point => Assert.Equal(double.NaN, point.CrossValidationError));
        Close.All(glmnet.Coefficients[^1].Where(c => c != 0), report.Coefficients.Select(c => c.Value), 1e-4);
    }
}
