using Microsoft.ML.UniLasso.Families.Cox;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Chooses λ on a fitted path, and writes the report.</summary>
internal sealed class ReportBuilder(LabelProblem problem, FeatureSummary summary, FitWarnings warnings, string? className)
{
    private readonly TrainingRequest _request = problem.Context.Request;
    private readonly FeatureTable _features = summary.ToTable(problem.Data.Names);
    private readonly BaselineHazards? _hazards = problem.Response.Family is CoxFamily cox ? new BaselineHazards(problem, cox) : null;

    public UniLassoReport Build(FittedPath path, UniLassoInterval[]? intervals) => Assemble([], path, path.NullLoss, unpolished: null, intervals);

    /// <summary>uniLasso's path down to its chosen point, followed by that model plus each model of the polish.</summary>
    public UniLassoReport Stitch(UniLassoReport start, FittedPath startPath, FittedPath polish)
    {
        LinearModel chosen = start.Path[start.SelectedIndex].Model;
        FittedPath sums = polish with { Models = Array.ConvertAll(polish.Models, chosen.Plus) };
        return Assemble([.. start.Path.Take(start.SelectedIndex + 1)], sums, startPath.NullLoss, start, intervals: null);
    }

    private UniLassoReport Assemble(
        UniLassoPathPoint[] before, FittedPath path, double nullLoss, UniLassoReport? unpolished, UniLassoInterval[]? intervals)
    {
        int last = path.Models.Length - 1, minimum = path.Errors?.MinimumIndex ?? last, withinOne = path.Errors?.OneStandardErrorIndex ?? last;
        int selected = _request.Method == UniLassoMethod.UniReg ? last : _request.Options.Selection switch
        {
            LambdaSelection.MinimumError => minimum,
            LambdaSelection.OneStandardError => withinOne,
            _ => last,
        };

        double[][]? hazards = _hazards?.AtKnots(path.Models);
        UniLassoPathPoint[] points = [.. path.Models.Select((model, k) => new UniLassoPathPoint(_features, model)
        {
            Lambda = path.Lambdas[k],
            DevianceExplained = nullLoss > 0 ? Math.Clamp(1 - path.Losses[k] / nullLoss, unpolished is null ? 0 : double.MinValue, 1) : 0,
            CrossValidationError = path.Errors?.Means[k] ?? double.NaN,
            CrossValidationStandardError = path.Errors?.StandardErrors[k] ?? double.NaN,
            IsPolish = unpolished is not null,
            CumulativeHazards = hazards?[k],
        })];
        warnings.CheckPath(path, points[selected]);

        TrainingData data = problem.Data;
        return new UniLassoReport(_features, [.. before, .. points], before.Length + selected)
        {
            Family = _request.Family,
            Method = _request.Method,
            ClassName = className,
            RowCount = data.Features.RowCount,
            SkippedRowCount = data.SkippedRowCount,
            LeftOutFeatures = summary.Where(summary.IsLeftOut).AsReadOnly(),
            MinimumErrorIndex = before.Length + minimum,
            OneStandardErrorIndex = before.Length + withinOne,
            CrossValidation = data.Folds.Count == 0 ? CrossValidationScheme.None : _request.Options.CrossValidation,
            Metric = problem.Metric,
            NumberOfFolds = data.Folds.Count,
            Unpolished = unpolished,
            Intervals = (intervals ?? []).AsReadOnly(),
            ConfidenceLevel = intervals is null ? null : _request.Options.ConfidenceLevel,
            WarningDetails = warnings.ToList(),
            Survival = _hazards?.Table(path.Models[selected], before.Length + selected),
        };
    }
}
