using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Tests.Methods;

public class ValidationSetTests : MethodTests
{
    [Theory]
    [MemberData(nameof(Families))]
    public void TheModelIsThatOfTheOtherRowsAndTheErrorThatOfTheSet(UniLassoFamily family)
    {
        Dataset data = Draw.Data(family, 240, 10, seed: 1).WithWeights();
        Dataset training = ByHand.Without(data, 1), heldOut = data.Take(Enumerable.Range(0, 60).Select(k => 4 * k + 1));
        foreach (bool polish in (bool[])[false, true])
        {
            UniLassoReport report = Fit(data, 1, options => options.Polish = polish);
            UniLassoReport start = report.Unpolished ?? report;
            UniLassoReport alone = training.Fit(options =>
            {
                options.Lambdas = [.. start.Path.Select(point => point.Lambda)];
                WithoutFolds(options);
            });

            Close.Paths(alone.Path.Select(data.Scores), start.Path.Select(data.Scores), 1e-3);
            Assert.Equal((180, 60, 1), (report.RowCount, report.Accuracy!.RowCount, report.NumberOfFolds));
            if (family == UniLassoFamily.Cox)
                continue;
            Close.All(
                report.Path.Select(point => ByHand.Deviance(heldOut, heldOut.Scores(point)) / heldOut.Weights!.Sum()),
                report.Path.Select(point => point.CrossValidationError),
                relative: 1e-5);
        }
    }

    [Fact]
    public void AnEmptySetIsRefused()
    {
        var error = Assert.Throws<InvalidOperationException>(() => Fit(Simulate(1, 30, 3).WithFolds(3), 7, _ => { }));
        Assert.Contains("30 usable row(s) to train on and 0 to validate", error.Message, StringComparison.Ordinal);
    }

    private static UniLassoReport Fit(Dataset data, int fold, Action<UniLassoOptions> configure)
    {
        var marks = new Dictionary<int, bool> { [fold] = true };
        IEstimator<ITransformer> trainer = data.Trainer(options =>
        {
            (options.FoldColumnName, options.ValidationColumnName) = (null, "IsHeldOut");
            configure(options);
        });
        EstimatorChain<ITransformer> pipeline =
            new MLContext().Transforms.Conversion.MapValue("IsHeldOut", marks, "Fold").Append(trainer);
        return pipeline.Fit(data.ToDataView()).GetUniLassoReport();
    }
}
