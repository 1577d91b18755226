using System.Text.Json;

namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>One fit by R, from the files that the scripts in test/reference/glmnet write.</summary>
internal sealed class Glmnet(UniLassoFamily family, string name, string? file = null)
{
    public JsonElement Json { get; } = file is null
        ? Read(family.ToString().ToLowerInvariant()).GetProperty(name)
        : Read(file).GetProperty(family.ToString().ToLowerInvariant()).GetProperty(name);

    public Dataset Data { get; } = name.EndsWith("-unweighted", StringComparison.Ordinal)
        ? Rows(family) with { Weights = null }
        : Rows(family, wide: name.EndsWith("-wide", StringComparison.Ordinal));

    public double[] Lambdas => Reference.Numbers(Json, "lambdas");

    public double[][] Coefficients => Reference.Table(Json, "coefficients");

    /// <summary>
    /// 150 × 8 or 45 × 50, weighted and in five folds. The second feature's effect opposes its own slope.
    /// </summary>
    public static Dataset Rows(UniLassoFamily family, bool wide = false)
    {
        JsonElement rows = Read("rows").GetProperty(wide ? "wide" : "tall");
        return new Dataset(family, rows.GetProperty("x").Deserialize<float[][]>()!,
            rows.GetProperty(family.ToString().ToLowerInvariant()).Deserialize<float[]>()!)
        {
            Events = family == UniLassoFamily.Cox
                ? [.. Reference.Numbers(rows, "event").Select(flag => flag == 1)]
                : null,
        }.WithFolds(5).WithWeights();
    }

    public JsonElement Curve(string measure = "deviance") => Json.GetProperty("curves").GetProperty(measure);

    /// <summary>Our fit at R's λ values and with its two steps in stage 1.</summary>
    public UniLassoReport Fit(Action<UniLassoOptions>? configure = null,
        UniLassoMethod method = UniLassoMethod.UniLasso) => Data.Fit(options =>
    {
        (options.Lambdas, options.UnivariateIterations, options.ConvergenceTolerance) = (Lambdas, 2, 1e-12);
        options.CrossValidation = CrossValidationScheme.SecondStage;
        configure?.Invoke(options);
    }, method);

    /// <summary>The models, their selected features and their cross-validated deviances are R's.</summary>
    public void AssertAgrees(IEnumerable<UniLassoPathPoint> path)
    {
        UniLassoPathPoint[] points = [.. path];
        IEnumerable<double[]> scores = Coefficients.Zip(Reference.Numbers(Json, "intercepts"),
            (coefficients, intercept) =>
                Array.ConvertAll(Data.X, row => intercept + row.Zip(coefficients, (x, c) => x * c).Sum()));
        Close.Paths(scores, points.Select(Data.Scores), 1e-4);
        Assert.Equal(
            Coefficients.Select(model => model.Count(c => c != 0)), points.Select(point => point.Coefficients.Count));
        Close.All(Reference.Numbers(Curve(), "mean"), points.Select(point => point.CrossValidationError),
            relative: 1e-4, what: "CV error");
    }

    private static JsonElement Read(string file) =>
        JsonSerializer.Deserialize<JsonElement>(
            File.ReadAllText(Path.Combine(Repository.Root, "test", "reference", "glmnet", file + ".json")));
}
