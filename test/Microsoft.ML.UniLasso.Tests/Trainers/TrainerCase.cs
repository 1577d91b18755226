using System.Collections.Concurrent;

namespace Microsoft.ML.UniLasso.Tests;

/// <summary>
/// One estimator, named "task/method", behind the featurizers and fitted once on simulated patients. "/design" adds a
/// covariate and, where the task has them, an offset and strata.
/// </summary>
internal sealed class TrainerCase
{
    public static readonly string[] Tasks = ["regression", "poisson", "binary", "multiclass", "survival"];
    public static readonly string[] Names =
    [
        .. Tasks.SelectMany(
            _ => new[] { "unilasso", "unireg", "lasso", "polish", "unilasso/design" },
            (task, method) => $"{task}/{method}"),
        "risk/unilasso",
    ];

    /// <summary>Out of order, with one before the first event and one after the last.</summary>
    public static readonly double[] Horizons = [1, 0, 0.25, 1000];

    private static readonly ConcurrentDictionary<string, Lazy<TrainerCase>> s_fitted = new();

    private TrainerCase(string name)
    {
        Task = name.Split('/')[0];
        Pipeline = Patient.Featurizer(Ml).Append(Trainer(Ml, name));
        Model = Pipeline.Fit(Patients);
    }

    public static MLContext Ml { get; } = new(seed: 1);

    public static Patient[] Rows { get; } = Patient.Simulate(150, seed: 1);

    public static IDataView Patients { get; } = Ml.Data.LoadFromEnumerable(Rows);

    public static IDataView Featurized { get; } = Patient.Featurizer(Ml).Fit(Patients).Transform(Patients);

    public string Task { get; }

    public IEstimator<ITransformer> Pipeline { get; }

    public ITransformer Model { get; }

    public IDataView Scored => Model.Transform(Patients);

    /// <summary>The columns that the trainer adds.</summary>
    public string[] Outputs => Task switch
    {
        "binary" => ["Score", "Probability", "PredictedLabel"],
        "multiclass" => ["Score", "PredictedLabel"],
        "survival" => ["Score", "SurvivalProbability"],
        _ => ["Score"],
    };

    public static TrainerCase Get(string name) => s_fitted.GetOrAdd(name, key => new(() => new TrainerCase(key))).Value;

    public static IEstimator<ITransformer> Trainer(MLContext ml, string name, Action<UniLassoOptions>? configure = null)
    {
        string task = name.Split('/')[0], method = name.Split('/')[1];
        IEstimator<ITransformer> Make<T>(
            T options, Func<T, IEstimator<ITransformer>> uniLasso, Func<T, IEstimator<ITransformer>> uniReg, Func<T, IEstimator<ITransformer>> lasso)
            where T : UniLassoOptions
        {
            options.NumberOfFolds = 4;
            options.NumberOfLambdas = 20;
            options.Polish = method == "polish";
            options.BootstrapIntervals = method == "unireg";
            options.NumberOfBootstrapSamples = 10;
            if (name.EndsWith("/design", StringComparison.Ordinal))
            {
                (options.Covariates, options.OffsetFeature) = (["2"], task == "multiclass" ? null : "0");
                if (options is UniLassoSurvivalTrainer.Options cox)
                    (cox.StrataColumnName, cox.Ties) = (nameof(Patient.Ward), TieMethod.Efron);
            }

            configure?.Invoke(options);
            return (method switch { "unireg" => uniReg, "lasso" => lasso, _ => uniLasso })(options);
        }

        var (regression, binary, multiclass, survival) =
            (ml.Regression.Trainers, ml.BinaryClassification.Trainers, ml.MulticlassClassification.Trainers, ml.Survival().Trainers);
        return task switch
        {
            "regression" => Make(new UniLassoRegressionTrainer.Options { LabelColumnName = "Response" }, regression.UniLasso, regression.UniReg, regression.Lasso),
            "poisson" => Make(new UniLassoPoissonTrainer.Options { LabelColumnName = "Visits" }, regression.UniLassoPoisson,
                regression.UniRegPoisson, regression.LassoPoisson),
            "binary" => Make(new UniLassoBinaryTrainer.Options { LabelColumnName = "Relapsed" }, binary.UniLasso, binary.UniReg, binary.Lasso),
            "multiclass" => Make(new UniLassoMulticlassTrainer.Options { LabelColumnName = "Class" }, multiclass.UniLasso, multiclass.UniReg, multiclass.Lasso),
            _ => Make(new UniLassoSurvivalTrainer.Options { Horizons = task == "survival" ? Horizons : null }, survival.UniLasso, survival.UniReg, survival.Lasso),
        };
    }
}
