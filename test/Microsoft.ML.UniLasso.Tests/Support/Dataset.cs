using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Trainers;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>Rows held in arrays, for fits whose numbers a test checks. For survival, <paramref name="Y"/> is the time.</summary>
internal sealed record Dataset(UniLassoFamily Family, float[][] X, float[] Y)
{
    public bool[]? Events { get; init; }

    public float[]? Weights { get; init; }

    public int[]? Folds { get; init; }

    public int RowCount => Y.Length;

    public int FeatureCount { get; private init; } = X.Length == 0 ? 1 : X[0].Length;

    /// <summary>Weights that sum to 1.</summary>
    public double[] Shares => Normalised([.. Y.Select((_, row) => (double)(Weights?[row] ?? 1))]);

    public double[] Column(int feature) => [.. X.Select(row => (double)row[feature])];

    public Dataset WithFolds(int count) => this with { Folds = [.. Enumerable.Range(0, RowCount).Select(row => row % count)] };

    public Dataset WithWeights() => this with { Weights = [.. Enumerable.Range(0, RowCount).Select(row => 1f + row % 3)] };

    /// <summary>Other features, made from each row's features and position.</summary>
    public Dataset WithFeatures(Func<float[], int, float[]> features)
    {
        float[][] rows = [.. X.Select(features)];
        return this with { X = rows, FeatureCount = rows[0].Length };
    }

    public Dataset WithFeature(int feature, Func<int, float> value) =>
        WithFeatures((row, i) => [.. row[..feature], value(i), .. row[(feature + 1)..]]);

    public Dataset Take(IEnumerable<int> rows)
    {
        int[] kept = [.. rows];
        return this with { X = Pick(X)!, Y = Pick(Y)!, Events = Pick(Events), Weights = Pick(Weights), Folds = Pick(Folds) };

        T[]? Pick<T>(T[]? values) => values is null ? null : Array.ConvertAll(kept, row => values[row]);
    }

    public double[] Scores(UniLassoPathPoint point) => [.. X.Select(row => point.Intercept + point.Coefficients.Sum(c => c.Value * row[c.Index]))];

    public double[] Scores(UniLassoReport report) => Scores(report.Path[report.SelectedIndex]);

    public IDataView ToDataView(bool sparse = false)
    {
        var schema = SchemaDefinition.Create(typeof(Row));
        schema[nameof(Row.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, FeatureCount);
        return new MLContext().Data.LoadFromEnumerable(X.Select((row, i) => new Row
        {
            Features = sparse ? Sparse(row) : new VBuffer<float>(row.Length, row),
            Y = Y[i],
            Flag = Events?[i] ?? Y[i] == 1,
            Weight = Weights?[i] ?? 1,
            Fold = Folds?[i] ?? 0,
        }).ToArray(), schema);
    }

    /// <summary>Fits through the public trainers.</summary>
    public UniLassoReport Fit(Action<UniLassoOptions>? configure = null, UniLassoMethod method = UniLassoMethod.UniLasso) =>
        Trainer(configure, method).Fit(ToDataView()).GetUniLassoReport();

    /// <summary>Fits by a route that data of this size would not take by itself.</summary>
    public UniLassoReport Fit(Route route, Action<UniLassoOptions>? configure = null, UniLassoMethod method = UniLassoMethod.UniLasso) =>
        Training.Fit(ToDataView(route == Route.Sparse), Request(route, configure, method))[0];

    public TrainingRequest Request(Route route, Action<UniLassoOptions>? configure = null, UniLassoMethod method = UniLassoMethod.UniLasso) =>
        route.Apply(new TrainingRequest(
            Family, method, Configure(new UniLassoRegressionTrainer.Options(), configure), Family == UniLassoFamily.Binomial ? "Flag" : "Y")
        {
            EventColumnName = Family == UniLassoFamily.Cox ? "Flag" : null,
        });

    public IEstimator<ITransformer> Trainer(Action<UniLassoOptions>? configure = null, UniLassoMethod method = UniLassoMethod.UniLasso)
    {
        var ml = new MLContext(seed: 0);
        (var regression, var binary, var survival) = (ml.Regression.Trainers, ml.BinaryClassification.Trainers, ml.Survival().Trainers);
        return Family switch
        {
            UniLassoFamily.Gaussian =>
                Make(new UniLassoRegressionTrainer.Options { LabelColumnName = "Y" }, regression.UniLasso, regression.UniReg, regression.Lasso),
            UniLassoFamily.Poisson => Make(new UniLassoPoissonTrainer.Options { LabelColumnName = "Y" }, regression.UniLassoPoisson,
                regression.UniRegPoisson, regression.LassoPoisson),
            UniLassoFamily.Binomial =>
                Make(new UniLassoBinaryTrainer.Options { LabelColumnName = "Flag" }, binary.UniLasso, binary.UniReg, binary.Lasso),
            _ => Make(new UniLassoSurvivalTrainer.Options { TimeColumnName = "Y", EventColumnName = "Flag" }, survival.UniLasso, survival.UniReg,
                survival.Lasso),
        };

        IEstimator<ITransformer> Make<T>(T options, params Func<T, IEstimator<ITransformer>>[] byMethod)
            where T : UniLassoOptions => byMethod[(int)method](Configure(options, configure));
    }

    private static VBuffer<float> Sparse(float[] row)
    {
        int[] indices = [.. Enumerable.Range(0, row.Length).Where(feature => row[feature] != 0)];
        return new VBuffer<float>(row.Length, indices.Length, Array.ConvertAll(indices, feature => row[feature]), indices);
    }

    private T Configure<T>(T options, Action<UniLassoOptions>? configure)
        where T : UniLassoOptions
    {
        options.ExampleWeightColumnName = Weights is null ? null : nameof(Row.Weight);
        options.FoldColumnName = Folds is null ? null : nameof(Row.Fold);
        configure?.Invoke(options);
        return options;
    }

    private sealed class Row
    {
        public VBuffer<float> Features { get; set; }

        public float Y { get; set; }

        public bool Flag { get; set; }

        public float Weight { get; set; }

        public int Fold { get; set; }
    }

    private static double[] Normalised(double[] weights)
    {
        double total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }
}
