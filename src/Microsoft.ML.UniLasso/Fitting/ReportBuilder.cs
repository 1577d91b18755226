using Microsoft.ML.UniLasso.Accuracy;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families.Cox;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Checks a chosen model, and writes its report.</summary>
internal sealed class ReportBuilder(
    LabelProblem problem, Baselines baselines, CrossValidationScheme scheme, FitWarnings warnings, string? className)
{
    private readonly TrainingRequest _request = problem.Context.Request;
    private readonly FeatureSummary _summary = problem.Settings.FullData!;
    private readonly SlotMap _slots = problem.Features.Slots;
    private readonly FeatureTable _features =
        problem.Settings.FullData!.ToTable(problem.Data, problem.Settings.Roles);
    private readonly BaselineHazards? _hazards =
        problem.Response.Family is CoxFamily cox ? new BaselineHazards(problem, cox) : null;

    public UniLassoReport Build(
        FittedPath path, ScoredRows? rows, UniLassoInterval[]? intervals, PolishDecision? decision) =>
        Assemble(path.Plus(baselines.Offset), NullLoss(path), rows, unpolished: null, intervals, decision);

    /// <summary>
    /// uniLasso's path down to its chosen point, followed by that model plus each model of the polish.
    /// </summary>
    public UniLassoReport Stitch(
        UniLassoReport start, FittedPath startPath, FittedPath polish, ScoredRows? rows, PolishDecision? decision)
    {
        FittedPath sums = polish.Plus(startPath.Plus(baselines.Offset).Selected);
        return Assemble(sums, NullLoss(startPath), rows, start, intervals: null, decision);
    }

    /// <summary>
    /// The loss of the featureless model. The path's own null model also has the unpenalised features.
    /// </summary>
    private double NullLoss(FittedPath path) => baselines.FeaturelessLoss ?? path.NullLoss;

    private UniLassoReport Assemble(
        FittedPath path,
        double nullLoss,
        ScoredRows? rows,
        UniLassoReport? unpolished,
        UniLassoInterval[]? intervals,
        PolishDecision? decision)
    {
        UniLassoPathPoint[] before = unpolished is null ? [] : [.. unpolished.Path.Take(unpolished.SelectedIndex + 1)];
        UniLassoPathPoint[] points = Points(path, nullLoss, isPolish: unpolished is not null);
        UniLassoAccuracy? accuracy = rows is null ? null : HeldOutAccuracy.Measure(rows);
        FitWarnings all = warnings.Copy();
        new ModelChecks(problem, path, points[path.SelectedIndex], accuracy, all).Check();

        TrainingData data = problem.Data;
        int last = points.Length - 1, selected = before.Length + path.SelectedIndex;
        return new UniLassoReport(_features, [.. before, .. points], selected)
        {
            Family = _request.Family,
            Method = _request.Method,
            ClassName = className,
            RowCount = (long)problem.Response.RowCount,
            SkippedRowCount = data.SkippedRowCount,
            LeftOutFeatures = _slots.SlotsExcept(_summary.Where(feature => !_summary.IsLeftOut(feature))),
            MinimumErrorIndex = before.Length + (path.Errors?.MinimumIndex ?? last),
            OneStandardErrorIndex = before.Length + (path.Errors?.OneStandardErrorIndex ?? last),
            CrossValidation = scheme,
            Metric = problem.Metric,
            NumberOfFolds = data.Folds.IsValidationSet ? 1 : data.Folds.Count,
            Unpolished = unpolished,
            PolishDecision = decision,
            FittedAccuracy = accuracy,
            FeaturelessModel = _slots.BySlot(baselines.Featureless),
            CovariateModel = baselines.Covariates is { } covariates ? _slots.BySlot(covariates) : null,
            Intervals = (intervals ?? []).AsReadOnly(),
            ConfidenceLevel = intervals is null ? null : _request.Options.ConfidenceLevel,
            WarningDetails = all.ToList(),
            Survival = _hazards?.Table(path.Selected, selected),
        };
    }

    private UniLassoPathPoint[] Points(FittedPath path, double nullLoss, bool isPolish)
    {
        double[][]? hazards = _hazards?.AtKnots(path.Models);
        double least = isPolish ? double.MinValue : 0;
        return [.. path.Models.Select((model, k) => new UniLassoPathPoint(_features, _slots.BySlot(model))
        {
            Lambda = path.Lambdas[k],
            DevianceExplained = nullLoss > 0 ? Math.Clamp(1 - path.Losses[k] / nullLoss, least, 1) : 0,
            CrossValidationError = path.Errors?.Means[k] ?? double.NaN,
            CrossValidationStandardError = path.Errors?.StandardErrors[k] ?? double.NaN,
            IsPolish = isPolish,
            CumulativeHazards = hazards?[k],
        })];
    }
}
