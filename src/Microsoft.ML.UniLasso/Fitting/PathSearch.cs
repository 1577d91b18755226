using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>
/// Goes down a grid in stretches, with the held-out errors alongside, until the path should end. Then it chooses λ.
/// </summary>
internal sealed class PathSearch : IDisposable
{
    private const int Stretch = 2 * PathFit.WindowLength;

    private readonly LabelProblem _problem;
    private readonly GridPlan _plan;
    private readonly StageTwo _path;
    private readonly PathEnd _end;
    private readonly Validation? _validation;
    private readonly double[] _lambdas, _foldLambdas;
    private readonly int _gridLength;
    private readonly Action<int> _onPoints;

    /// <param name="problem">The label and how to learn it.</param>
    /// <param name="response">All rows, with their folds and offsets.</param>
    /// <param name="design">Stage 1 on all training rows, which the search then owns.</param>
    /// <param name="plan">The grid.</param>
    /// <param name="redoesStageOne">Whether each fold does.</param>
    /// <param name="stage">What progress is reported as.</param>
    public PathSearch(
        LabelProblem problem, Response response, Design design, GridPlan plan, bool redoesStageOne, UniLassoStage stage)
    {
        (_problem, _plan) = (problem, plan);
        Folds folds = response.Folds;
        Response training = redoesStageOne && !folds.IsValidationSet
            ? response with { Folds = Folds.None }
            : response.WithoutValidationSet();
        _path = new StageTwo(problem, training, design) { IsTheModel = true };
        _end = new PathEnd(problem, plan, _path.Record);

        double lambdaMax = _path.FindLambdaMax();
        double[] grid = plan.Lambdas(lambdaMax);
        (_gridLength, _lambdas) = (grid.Length, [.. grid, .. plan.DeeperLambdas(lambdaMax)]);

        // Where no feature can enter, the path is the null model, and so must the folds' be.
        _foldLambdas = plan.Given is null && lambdaMax == 0 ? [double.PositiveInfinity] : _lambdas;
        _onPoints = problem.Context.Begin(stage, (long)folds.PathCount * grid.Length);
        _path.OnPoints = _onPoints;
        _validation = folds switch
        {
            { Count: 0 } => null,
            { IsValidationSet: true } => new ValidationSet(problem, response, _path),
            _ when redoesStageOne => new BothStages(problem, _onPoints)
            {
                KeepsDesigns = plan.StopsEarly && problem.HasRoomForDesigns(1 + folds.Count),
            },
            _ => new SecondStage(_path),
        };
    }

    private int Length => _path.Models.Count;

    public FittedPath Run(HeldOutRows heldOut)
    {
        ErrorCurve? errors;
        bool isPastUsualEnd = false;
        do
        {
            errors = Advance(isPastUsualEnd);
            isPastUsualEnd |= Length >= _gridLength || _end.HasLevelled;
        }
        while (Length < _lambdas.Length && !StopsEarly(errors) && (!isPastUsualEnd || _end.GoesOn(errors)));

        _onPoints(int.MaxValue);
        return Choose(errors, heldOut);
    }

    public void Dispose()
    {
        _path.Dispose();
        _validation?.Dispose();
    }

    private ErrorCurve? Advance(bool isPastUsualEnd)
    {
        // A stretch costs another stage 1 in folds that cannot keep their columns, so theirs are longer.
        bool rebuilds = _validation is BothStages { KeepsDesigns: false };
        int stretch = rebuilds ? 2 * Stretch : _plan.StopsEarly ? StretchBeforeTurn() : Stretch;
        int length = isPastUsualEnd ? Math.Min(Length + stretch, _lambdas.Length)
            : _plan.StopsEarly ? Math.Min(Length + stretch, _gridLength)
            : _gridLength;

        // A validation set can be scored at every point, without a pause in the path.
        _path.Advance(_lambdas[..length], _foldLambdas[..length], _problem.Context.Workers, endsHere: () =>
            (!isPastUsualEnd && _end.HasLevelled) || (_validation is ValidationSet && StopsEarly(Validate())));
        if (rebuilds)
            _path.Dispose();
        return Validate();
    }

    /// <summary>
    /// Points past the turn of the error are wasted, and they are the dearest: the active set can double in eight
    /// points, and its Hessian costs the square. So stretches shorten once that rivals a pass over all features.
    /// </summary>
    private int StretchBeforeTurn()
    {
        const int FewFeatures = 1 << 14;
        double active = _path.Record.Points.LastOrDefault()?.Columns.Length ?? 0;
        double passes = active * active / Math.Max(_problem.Features.FeatureCount, FewFeatures);
        return passes < 1 ? Stretch : passes < 8 ? Stretch / 2 : Stretch / 4;
    }

    private ErrorCurve? Validate()
    {
        _validation?.CatchUp(_foldLambdas[..Length]);
        return _validation is null ? null : new ErrorCurve(_validation.Errors, Length);
    }

    private bool StopsEarly(ErrorCurve? errors) => _plan.StopsEarly && _end.HasTurned(errors!);

    private FittedPath Choose(ErrorCurve? errors, HeldOutRows heldOut)
    {
        int selected = _problem.Context.Options.Selection switch
        {
            _ when errors is null || _plan.EndsAtZero => Length - 1,
            LambdaSelection.MinimumError => errors.MinimumIndex,
            LambdaSelection.OneStandardError => errors.OneStandardErrorIndex,
            _ => Length - 1,
        };

        PathRecord record = _path.Record;
        PathRecord[] records = [record, .. _validation?.Records ?? []];
        double unit = record.Scale * record.Scale;
        double[] losses = [.. record.Points.Select(point => unit * point.Loss)];
        int folds = _problem.AllRows.Folds.Count;
        return new FittedPath(_lambdas[..Length], [.. _path.Models], losses, unit * record.NullLoss)
        {
            SelectedIndex = selected,
            Unconverged = [.. records.SelectMany(each => each.Unconverged).Distinct().Order()],
            Errors = errors,
            IsStillFalling = _plan.MayEndEarly && _end.IsFalling(errors),
            FoldModels = [.. Enumerable.Range(0, folds).Select(fold => _validation!.Model(fold, selected))],
            HeldOutScores = heldOut.Gather((fold, rows) => _validation!.Scores(fold, selected, rows)),
        };
    }
}
