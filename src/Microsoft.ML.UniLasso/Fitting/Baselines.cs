using Microsoft.ML.UniLasso.Accuracy;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>The models that a fit is judged beside: the featureless one, and that of the covariates alone.</summary>
internal sealed class Baselines
{
    private readonly LabelProblem _problem;
    private readonly HeldOutRows _heldOut;
    private readonly double[] _featurelessScores;
    private readonly double[]? _covariateScores;

    public Baselines(LabelProblem problem, HeldOutRows heldOut)
    {
        (_problem, _heldOut) = (problem, heldOut);
        FeatureRoles roles = problem.Settings.Roles;
        if (roles.Offset is { } slot)
        {
            // A survival model's score is 0 at the training means.
            double mean = problem.IsSurvival
                ? VectorKernels.Dot(problem.Response.Offsets, problem.Response.Weights)
                : 0;
            Offset = new LinearModel(-mean, [slot], [1]);
        }

        (Featureless, _featurelessScores) = Fit([]);
        if (roles.Covariates.Length > 0)
            (Covariates, _covariateScores) = Fit(roles.Covariates);
        if (roles.Covariates.Length > 0 || roles.HasPenaltyFactors)
            FeaturelessLoss = problem.Response.LossAt(problem.Features.Score(Featureless));
    }

    /// <summary>What the offset adds to a model; null without one.</summary>
    public LinearModel? Offset { get; }

    /// <summary>The intercept and the offset, fitted to all training rows.</summary>
    public LinearModel Featureless { get; }

    /// <summary>Its loss, where that may differ from the loss at the start of the path.</summary>
    public double? FeaturelessLoss { get; }

    /// <summary>The featureless model with the covariates; null without any.</summary>
    public LinearModel? Covariates { get; }

    /// <summary>The held-out rows, with a path's scores beside these models'; null without folds.</summary>
    public ScoredRows? Beside(FittedPath path, double[] labels)
    {
        if (path.Errors is null)
            return null;

        Response all = _problem.AllRows;
        double[] weights = _heldOut.Weights(all.Weights);
        if (all.UnitWeight is { } unit)
            weights = Array.ConvertAll(weights, weight => Math.Round(weight / unit));
        SurvivalOutcomes? survival = _problem.Data.Survival?.Pick(_heldOut.Rows);
        UniLassoFamily family = _problem.Context.Request.Family;
        return new ScoredRows(family, _heldOut.Pick(labels), weights, path.HeldOutScores, _featurelessScores)
        {
            CovariateScores = _covariateScores,
            Offsets = all.Offsets is null ? null : _heldOut.Pick(all.Offsets),
            Folds = all.Folds.IsValidationSet ? null : _heldOut.FoldOf,
            WeightsAreCounts = all.UnitWeight is not null,
            Events = survival?.Events,
            Strata = survival?.Strata,
            EntryTimes = survival?.Entries,
        };
    }

    private (LinearModel Model, double[] HeldOutScores) Fit(int[] covariates)
    {
        Response all = _problem.AllRows;
        Workers workers = _problem.Context.Workers.Holding(_problem.RowBytes, _problem.Features.Bytes);
        var models = new LinearModel[all.Folds.PathCount];
        workers.For(models.Length, index =>
        {
            Response rows = index == 0 ? _problem.Response : all.Without(index - 1);
            models[index] = CovariateFit.Fit(_problem.Features, covariates, rows, workers.Serial).Model;
        });

        double[] heldOutScores = _heldOut.Gather((fold, rows) =>
        {
            double[] scores = new double[rows.Length];
            all.Score(_problem.Features, models[all.Folds.IsValidationSet ? 0 : 1 + fold], rows, scores);
            return scores;
        });
        return (Offset?.Plus(models[0]) ?? models[0], heldOutScores);
    }
}
