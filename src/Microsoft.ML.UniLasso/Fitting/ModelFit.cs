using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Everything that is done for one label: both stages, the choice of λ, and the polish or the bootstrap.</summary>
internal sealed class ModelFit(TrainingData data, double[] labels, DesignSettings settings, FitContext context)
{
    private readonly TrainingRequest _request = context.Request;
    private readonly UniLassoOptions _options = context.Options;
    private readonly FitWarnings _warnings = new(data, context.Request);

    public string? ClassName { get; init; }

    private bool RedoesStageOne => _options.CrossValidation == CrossValidationScheme.BothStages && settings.UsesLabels && data.Folds.Count > 0;

    public UniLassoReport Run()
    {
        var response = new Response(FamilyFactory.Create(_request.Family, labels, data.Events), data.Weights, data.Folds);
        var problem = new LabelProblem(data, response, settings, ChooseMetric(response), context);
        (FeatureSummary summary, FittedPath path) = FitBothStages(problem);
        problem = problem with { Settings = settings with { Whole = summary } };
        LinearModel[][]? foldModels = null;
        if (RedoesStageOne)
            (path, foldModels) = BothStages.CrossValidate(problem, path, context.Begin(UniLassoStage.Path, data.Folds.Count));

        _warnings.CheckData(labels, summary, settings);
        var reports = new ReportBuilder(problem, summary, _warnings, ClassName);
        UniLassoReport report = reports.Build(path, _options.BootstrapIntervals ? Bootstrap.Intervals(problem) : null);
        return _options.Polish ? reports.Stitch(report, path, Polish(problem, report, foldModels)) : report;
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

    private (FeatureSummary, FittedPath) FitBothStages(LabelProblem problem)
    {
        Action<int> onFeatures = context.Begin(UniLassoStage.UnivariateFits, data.Names.Count);
        using Design design = problem.BuildDesign(settings, !NeedsFeaturesAfter(isPolish: false), onFeatures);
        Response response = RedoesStageOne ? problem.Response with { Folds = Folds.None } : problem.Response;
        var plan = GridPlan.For(_options.Lambdas, _request, data.Features);
        return (design.Summary, StageTwo.Fit(problem, design, response, plan, RedoesStageOne ? null : UniLassoStage.Path));
    }

    /// <summary>The lasso with uniLasso's score as its offset. Where the folds have their own uniLasso models, each polishes its own.</summary>
    private FittedPath Polish(LabelProblem problem, UniLassoReport start, LinearModel[][]? foldModels)
    {
        Response response = problem.Response with
        {
            Offsets = data.Features.Score(start.Path[start.SelectedIndex].Model),
            FoldOffsets = foldModels is null ? null : fold => data.Features.Score(foldModels[fold][start.SelectedIndex]),
        };
        using Design design = problem.BuildDesign(DesignSettings.Polish with { Whole = problem.Settings.Whole }, !NeedsFeaturesAfter(isPolish: true));
        return StageTwo.Fit(problem, design, response, GridPlan.For(_options.PolishLambdas, _request, data.Features), UniLassoStage.Polish);
    }
}
