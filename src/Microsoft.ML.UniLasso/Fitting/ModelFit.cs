namespace Microsoft.ML.UniLasso;

/// <summary>Everything that is done for one label: both stages, the choice of λ, and the polish or the bootstrap.</summary>
internal sealed class ModelFit(TrainingData data, double[] labels, Recipe recipe, FitContext context)
{
    private readonly TrainingRequest _request = context.Request;
    private readonly UniLassoOptions _options = context.Options;
    private readonly FitWarnings _warnings = new(data, context.Request);

    public string? ClassName { get; init; }

    private bool RedoesStageOne => _options.CrossValidation == CrossValidationScheme.BothStages && recipe.UsesLabels && data.Folds.Count > 0;

    public UniLassoReport Run()
    {
        var response = new Response(Family.Create(_request.Family, labels, data.Events), data.Weights, data.Folds);
        var learning = new Learning(data, response, recipe, ChooseMetric(response), context);
        (FeatureSummary summary, FittedPath path) = FitBothStages(learning);
        learning = learning with { Recipe = recipe with { Whole = summary } };
        LinearModel[][]? foldModels = null;
        if (RedoesStageOne)
            (path, foldModels) = BothStages.CrossValidate(learning, path, context.Begin(UniLassoStage.Path, data.Folds.Count));

        _warnings.CheckData(labels, summary, recipe);
        var reports = new ReportBuilder(learning, summary, _warnings, ClassName);
        UniLassoReport report = reports.Build(path, _options.BootstrapIntervals ? Bootstrap.Intervals(learning) : null);
        return _options.Polish ? reports.Stitch(report, path, Polish(learning, report, foldModels)) : report;
    }

    /// <summary>Whether dense features must outlive the columns made from them. A survival model's baseline hazard needs them.</summary>
    private bool NeedsFeaturesAfter(bool isPolish) => _request.IsMulticlass || _request.Family == UniLassoFamily.Cox || RedoesStageOne
        || _options.BootstrapIntervals || (_options.Polish && !isPolish);

    private CrossValidationMetric ChooseMetric(Response response)
    {
        bool needsPairs = _options.Metric is CrossValidationMetric.AreaUnderRocCurve or CrossValidationMetric.Concordance && response.Folds.Count > 0;
        if (!needsPairs || Enumerable.Range(0, response.Folds.Count).Any(fold => response.Scorer(fold, _options.Metric).Weight > 0))
            return _options.Metric;
        _warnings.AddMetricFallback();
        return CrossValidationMetric.Deviance;
    }

    private (FeatureSummary, FittedPath) FitBothStages(Learning learning)
    {
        Action<int> onFeatures = context.Begin(UniLassoStage.UnivariateFits, data.Names.Count);
        using Design design = learning.BuildDesign(recipe, !NeedsFeaturesAfter(isPolish: false), onFeatures);
        Response response = RedoesStageOne ? learning.Response with { Folds = Folds.None } : learning.Response;
        var plan = GridPlan.For(_options.Lambdas, _request, data.Features);
        return (design.Summary, StageTwo.Fit(learning, design, response, plan, RedoesStageOne ? null : UniLassoStage.Path));
    }

    /// <summary>The lasso with uniLasso's score as its offset. Where the folds have their own uniLasso models, each polishes its own.</summary>
    private FittedPath Polish(Learning learning, UniLassoReport start, LinearModel[][]? foldModels)
    {
        Response response = learning.Response with
        {
            Offsets = data.Features.Score(start.Path[start.SelectedIndex].Model),
            FoldOffsets = foldModels is null ? null : fold => data.Features.Score(foldModels[fold][start.SelectedIndex]),
        };
        using Design design = learning.BuildDesign(Recipe.Polish with { Whole = learning.Recipe.Whole }, !NeedsFeaturesAfter(isPolish: true));
        return StageTwo.Fit(learning, design, response, GridPlan.For(_options.PolishLambdas, _request, data.Features), UniLassoStage.Polish);
    }
}
