using Microsoft.ML.UniLasso.Persistence;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>A trainer and a way of calling it, named "task/method". Its fits are checked for what must hold on any input.</summary>
internal sealed class Variant(string name)
{
    private static readonly string[] s_methods = ["unilasso", "unireg", "lasso", "polish", "bothstages", "sparse"];
    private static readonly MLContext s_ml = new(seed: 0);

    private readonly string _task = name.Split('/')[0], _method = name.Split('/')[1];

    public UniLassoFamily Family => _task switch
    {
        "regression" => UniLassoFamily.Gaussian,
        "poisson" => UniLassoFamily.Poisson,
        "survival" => UniLassoFamily.Cox,
        _ => UniLassoFamily.Binomial,
    };

    public UniLassoMethod Method => _method switch { "unireg" => UniLassoMethod.UniReg, "lasso" => UniLassoMethod.Lasso, _ => UniLassoMethod.UniLasso };

    /// <summary>The column that errors about the label must name.</summary>
    public string LabelColumn => IsMulticlass ? "Label" : Family == UniLassoFamily.Binomial ? "Flag" : "Y";

    private bool IsMulticlass => _task == "multiclass";

    /// <summary>Every method of the given tasks, or of all. Multiclass shares the binary trainer's sparse store.</summary>
    public static TheoryData<string> Of(params string[] tasks) =>
        [.. (tasks.Length > 0 ? tasks : TrainerCase.Tasks).SelectMany(_ => s_methods, (task, method) => $"{task}/{method}")
            .Where(each => each != "multiclass/sparse")];

    /// <summary>Ordinary rows in five folds. The label rises with feature 0 and falls with feature 1, times the strength.</summary>
    public Dataset Simulate(int rows = 80, int features = 4, double strength = 1)
    {
        var random = new Random(3);
        double Noise() => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);
        float[][] x = [.. Enumerable.Range(0, rows).Select(_ => Enumerable.Range(0, features).Select(_ => (float)Noise()).ToArray())];
        double[] signal = [.. x.Select(row => strength * (row[0] - (features > 1 ? 0.7 * row[1] : 0)))];
        float[] y = [.. signal.Select(eta => (float)(Family switch
        {
            UniLassoFamily.Gaussian => eta + Noise(),
            UniLassoFamily.Binomial => eta + Noise() > 0 ? 1 : 0,
            UniLassoFamily.Poisson => MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(1 + (eta / 2))),
            _ => MathNet.Numerics.Distributions.Exponential.Sample(random, Math.Exp(eta)),
        }))];
        return new Dataset(Family, x, y) { Events = Family == UniLassoFamily.Cox ? [.. y.Select(_ => random.Next(4) > 0)] : null }.WithFolds(5);
    }

    public IEstimator<ITransformer> Trainer(Dataset data, Action<UniLassoOptions>? configure = null)
    {
        if (!IsMulticlass)
            return data.Trainer(With(configure), Method);

        var options = new UniLassoMulticlassTrainer.Options
        {
            ExampleWeightColumnName = data.Weights is null ? null : "Weight",
            FoldColumnName = data.Folds is null ? null : "Fold",
            UseProbabilities = false,
        };
        With(configure)(options);
        var trainers = s_ml.MulticlassClassification.Trainers;
        return Method switch { UniLassoMethod.UniReg => trainers.UniReg(options), UniLassoMethod.Lasso => trainers.Lasso(options), _ => trainers.UniLasso(options) };
    }

    /// <summary>The rows as the trainer wants them. Multiclass has the two classes false and true.</summary>
    public IDataView View(Dataset data)
    {
        IDataView view = data.ToDataView(sparse: _method == "sparse");
        var classes = new Dictionary<bool, bool> { [false] = false, [true] = true };
        return IsMulticlass ? s_ml.Transforms.Conversion.MapValue("Label", classes, "Flag", treatValuesAsKeyType: true).Fit(view).Transform(view) : view;
    }

    /// <summary>The report; in multiclass, that of the class true.</summary>
    public UniLassoReport Fit(Dataset data, Action<UniLassoOptions>? configure = null)
    {
        if (_method == "sparse")
            return Checked(data.Fit(Route.Sparse, configure));

        IDataView view = View(data);
        ITransformer model = Trainer(data, configure).Fit(view);
        UniLassoReport report = Checked(model.GetUniLassoReports()[^1]);
        double[] scores = Scoring.Values(model.Transform(view), "Score");
        AssertScoresAsReported(data, report, IsMulticlass ? [.. scores.Where((_, slot) => slot % 2 == 1)] : scores);
        return report;
    }

    private static UniLassoReport Checked(UniLassoReport report)
    {
        // The reader refuses a slope, coefficient or hazard that is not a number.
        byte[] saved = [.. ReportWriter.Write([report])];
        Assert.Equal(report.ToString(), ReportReader.Read(saved, report.FeatureNames.Count)[0].ToString());
        Assert.DoesNotContain(report.Path, point => !double.IsFinite(point.Lambda + point.DevianceExplained));
        Assert.DoesNotContain(report.Path, point => report.NumberOfFolds > 0 && !double.IsFinite(point.CrossValidationError + point.CrossValidationStandardError));
        Assert.DoesNotContain(report.Warnings, warning => warning.Contains("converge", StringComparison.Ordinal));
        if (report.Method != UniLassoMethod.Lasso)
            Assert.Empty((report.Unpolished ?? report).SignFlips);
        return report;
    }

    private static void AssertScoresAsReported(Dataset data, UniLassoReport report, double[] scores)
    {
        foreach ((float[] row, double expected, double actual) in data.X.Zip(data.Scores(report), scores).Where(each => each.First.All(float.IsFinite)))
        {
            double rounding = 1e-6 * (Math.Abs(report.Intercept) + report.Coefficients.Sum(c => Math.Abs(c.Value * row[c.Index])));
            if (report.Family == UniLassoFamily.Poisson)
                Assert.InRange(actual, (float)Math.Exp(expected - rounding - 1e-6), (float)Math.Exp(expected + rounding + 1e-6));
            else
                Assert.Equal(expected, actual, rounding);
        }
    }

    private Action<UniLassoOptions> With(Action<UniLassoOptions>? configure) => options =>
    {
        options.Polish = _method == "polish";
        options.CrossValidation = _method switch
        {
            "bothstages" => CrossValidationScheme.BothStages,
            "polish" => CrossValidationScheme.Automatic,
            _ => CrossValidationScheme.SecondStage,
        };
        configure?.Invoke(options);
    };
}
