using Microsoft.ML.UniLasso.Accuracy;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// All that is done for one label: both stages, the choice of λ, the polish or the bootstrap, and the checks.
/// </summary>
internal sealed class ModelFit(TrainingData data, double[] labels, DesignSettings settings, FitContext context)
{
    private readonly TrainingRequest _request = context.Request;
    private readonly UniLassoOptions _options = context.Options;
    private readonly FitWarnings _warnings = new(data);

    public string? ClassName { get; init; }

    private bool MayPolish => _options.Polish || _options.AutoPolish;

    /// <summary>With external scores, the checks fit the selected features alone.</summary>
    private bool MayNeedOwnFits => !settings.FitsSlopes && _request.Family != UniLassoFamily.Gaussian;

    /// <summary>The report, and the held-out rows behind its accuracy; null without cross-validation.</summary>
    public (UniLassoReport Report, ScoredRows? HeldOut) Run(HeldOutRows heldOut)
    {
        Response response = data.ToResponse(labels, settings.Roles, _request);
        var problem = new LabelProblem(data, response, settings, ChooseMetric(response), context);
        DataChecks.RequireRowsForCovariates(problem);
        var baselines = new Baselines(problem, heldOut);
        using FreeSignEstimate? freeSigns = FreeSignEstimate.IsWanted(problem) ? new(problem, labels) : null;
        bool mayTie = RankingScores.MayBeNeeded(problem);
        (problem, SchemeChoice scheme, FittedPath path) = FitOrTryPlainFits(problem, heldOut, keepsFeatures: mayTie);
        bool sharesStageOne = scheme.Scheme == CrossValidationScheme.SecondStage;
        double[]? ranking = mayTie && sharesStageOne && RankingScores.Suit(problem, path)
            ? new RankingScores(problem, baselines.Covariates ?? baselines.Featureless).Of(path, heldOut)
            : null;
        new DataChecks(data, _request, _warnings).Check(labels, problem.Settings.FullData!);
        var reports = new ReportBuilder(problem, baselines, scheme.Scheme, _warnings, ClassName);
        if (freeSigns?.Estimate(problem, path) is { } errors)
            ModelChecks.WarnOfSignConstraint(problem, errors, _warnings);

        FittedPath? polish = MayPolish
            ? Polishing.Fit(problem, path, scheme.IsHonest, mayOverwrite: !NeedsFeaturesToTheEnd(), heldOut)
            : null;
        PolishDecision? decision = _options.AutoPolish ? Polishing.Decide(problem, path, polish!) : null;
        bool isPolished = _options.Polish || decision is { IsPolished: true };
        ScoredRows? rows = baselines.Beside(path, labels)?.OrderedBy(ranking);
        UniLassoInterval[]? intervals =
            _options.BootstrapIntervals ? Bootstrap.Intervals(problem, baselines.Offset) : null;
        UniLassoReport report = reports.Build(path, rows, intervals, isPolished ? null : decision);
        if (!isPolished)
            return (report, rows);

        rows = baselines.Beside(polish!, labels);
        return (reports.Stitch(report, path, polish!, rows, decision), rows);
    }

    /// <summary>Whether dense features must outlive all columns made from them, as for a baseline hazard.</summary>
    private bool NeedsFeaturesToTheEnd() => _request.IsMulticlass || _request.Family == UniLassoFamily.Cox
        || _options.BootstrapIntervals || data.Folds.IsValidationSet || settings.TakesOneStep
        || ModelChecks.MayChooseNoPenalty(_request) || MayNeedOwnFits;

    private CrossValidationMetric ChooseMetric(Response response)
    {
        CrossValidationMetric metric = _options.Metric;
        bool needsPairs = metric is CrossValidationMetric.AreaUnderRocCurve or CrossValidationMetric.Concordance;
        IEnumerable<int> folds = Enumerable.Range(0, response.Folds.Count);
        if (!needsPairs || !folds.Any() || folds.Any(fold => response.Scorer(fold, metric).Weight > 0))
            return metric;

        _warnings.Add(
            UniLassoWarningKind.MetricUndefined,
            $"No fold has a pair of rows for {metric} to compare, so λ was chosen by deviance.",
            "Use fewer folds.");
        return CrossValidationMetric.Deviance;
    }

    private Attempt FitOrTryPlainFits(LabelProblem problem, HeldOutRows heldOut, bool keepsFeatures)
    {
        bool mayTry = PlainFitTrial.IsPossible(problem);
        Attempt paper = FitBothStages(problem, new SchemeChoice(problem), heldOut, keepsFeatures || mayTry);
        if (!mayTry || !PlainFitTrial.IsWanted(problem, paper.Path))
            return paper;

        problem = problem with { Settings = paper.Problem.Settings.WithPlainFits() };
        var honest = new SchemeChoice(problem) { MustBeHonest = true };
        Attempt plain = FitBothStages(problem, honest, heldOut, keepsFeatures: true);
        if (PlainFitTrial.Judge(problem, paper.Path, plain.Path) is not { } warning)
            return paper;
        _warnings.Add(warning);
        return plain;
    }

    private Attempt FitBothStages(LabelProblem problem, SchemeChoice scheme, HeldOutRows heldOut, bool keepsFeatures)
    {
        Action<int> onFeatures = context.Begin(UniLassoStage.UnivariateFits, data.Names.Count);
        bool mayOverwrite = !keepsFeatures && !NeedsFeaturesToTheEnd() && !MayPolish && !scheme.MayRedoStageOne;
        Design design = problem.BuildDesign(problem.Response, mayOverwrite, context.Workers, onFeatures);
        problem = problem with { Settings = problem.Settings with { FullData = design.Summary } };
        scheme.Decide(design.Summary, _warnings);

        // An error that flatters would fall for ever.
        var plan = GridPlan.For(_options.Lambdas, problem);
        plan = plan with { MayGoDeeper = plan.MayGoDeeper && !scheme.Flatters };
        using var search = new PathSearch(
            problem, problem.AllRows, design, plan, scheme.RedoesStageOne, UniLassoStage.Path);
        return new Attempt(problem, scheme, search.Run(heldOut));
    }

    /// <summary>A path, the problem with its stage 1, and how it was cross-validated.</summary>
    private sealed record Attempt(LabelProblem Problem, SchemeChoice Scheme, FittedPath Path);
}
