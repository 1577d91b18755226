using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>A model's deviance or squared error, and an estimate of it without the sign constraint.</summary>
internal readonly record struct FreeSignErrors(double Error, double WithFreeSigns);

/// <summary>
/// Estimates what the sign constraint costs, by one Newton step with free signs from the chosen model. It works on a
/// sample of the rows, which is copied before stage 1 overwrites the features.
/// </summary>
internal sealed class FreeSignEstimate : IDisposable
{
    // With fewer rows per feature, free signs mostly add variance. Spectra are an exception, and the estimate costs
    // next to nothing on data so small.
    private const double LeastRowsPerFeature = 5;
    private const long SmallBytes = 1 << 20;

    // The constraint is costly where lifting it would save this share of the error. Wider data gives a rough estimate.
    private const double CostlyShare = 0.055, CostlyShareOfWideData = 0.2;

    // Enough rows to measure a share of the error to within about a hundredth.
    private const int LeastRows = 4000, MostRows = 20_000;

    // A gain of fewer times what one column gains by chance may be luck, on few rows.
    private const double ClearGain = 8;

    // Below this share of the null deviance, an error is float32 rounding.
    private const double Rounding = 1e-8;

    private readonly int[] _rows;
    private readonly FeatureMatrix _sample;
    private readonly Response _response;

    public FreeSignEstimate(LabelProblem problem, double[] labels)
    {
        double[] weights = SampleWeights(problem, labels);
        _rows = [.. Enumerable.Range(0, weights.Length).Where(row => weights[row] > 0)];
        _sample = RowSubset.Of(problem.Features, _rows, problem.Context.Memory, problem.Context.Workers);

        TrainingRequest request = problem.Context.Request;
        SurvivalOutcomes? survival = problem.Data.Survival?.Pick(_rows);
        Response onSample = problem.Response with
        {
            Family = FamilyFactory.Create(request.Family, OnSample(labels), survival, request.Ties),
            Offsets = problem.Response.Offsets is { } offsets ? OnSample(offsets) : null,
        };
        _response = onSample.Reweighted(OnSample(weights));
    }

    public static bool IsWanted(LabelProblem problem)
    {
        UniLassoOptions options = problem.Context.Options;
        if (!problem.Settings.NonNegative || options.Polish || options.AutoPolish)
            return false;

        // On a grid of the user's own, a large error may be due to λ.
        bool isDefaultFit = !problem.Settings.IsForGenotypes && GridPlan.For(options.Lambdas, problem).IsDefault;
        return options.CheckSignConstraint
            ?? (isDefaultFit && (IsOftenCostly(problem) || problem.Features.Bytes <= SmallBytes));
    }

    /// <summary>Null unless the constraint is costly.</summary>
    public FreeSignErrors? Estimate(LabelProblem problem, FittedPath path)
    {
        LinearModel model = path.Models[path.Errors?.MinimumIndex ?? path.SelectedIndex];
        double[] scores = _response.Score(_sample, model), weights = _response.Weights;
        using Design design = BuildDesign(problem);
        var near = WorkingResponse.At(_response.Family, weights, scores);
        double[] counted = CountedRows(problem.Response);
        IEnumerable<int> rows = Enumerable.Range(0, _rows.Length);
        bool hasKnownVariance = problem.Context.Request.Family != UniLassoFamily.Gaussian;
        using var step = new ForwardSelection(design, near.Weights, near.Residuals)
        {
            CountedRows = counted,
            LeastChanceGain = hasKnownVariance
                ? rows.Sum(row => near.Weights[row] * weights[row] / counted[row]) / near.Weights.Sum()
                : 0,
            RowsPerGroup = problem.Data.RowsPerGroup,
            HasFewRows = !IsOftenCostly(problem),
        };
        (FreeFit refitted, FreeFit extended) = step.Run(model, problem.Context.Workers);
        double Deviance(FreeFit fit) => Math.Min(DevianceAt(fit, 1), DevianceAt(fit, 0.5));
        double DevianceAt(FreeFit fit, double share) => 2 * _response.LossAt(Plus(scores, fit.Changes, share));

        // Either further features beat a free refit of the model's own, or the step beats the model on its own rows.
        double end = Deviance(extended) + extended.Optimism, inSample = 2 * _response.LossAt(scores);
        double start = Math.Max(Deviance(refitted) + refitted.Optimism, inSample);
        if (!(start - end > Math.Max(ClearGain * extended.ChanceGain, Rounding * 2 * path.NullLoss)))
            return null;

        // The sample gives the gain, and all rows the level. Survival's deviance is quoted per event.
        bool[] events = problem.Data.Events;
        double unit = problem.IsSurvival ? rows.Where(row => events[_rows[row]]).Sum(row => weights[row]) : 1;
        bool isCrossValidated = path.Errors is not null && problem.Metric == CrossValidationMetric.Deviance;
        double error = isCrossValidated ? path.Errors!.Minimum : start / unit;
        double saved = (start - end) / (problem.IsSurvival ? unit : start);
        if (!(saved > (IsOftenCostly(problem) ? CostlyShare : CostlyShareOfWideData)))
            return null;
        return new FreeSignErrors(error, problem.IsSurvival ? error - saved : error * (1 - saved));
    }

    public void Dispose() => _sample.Dispose();

    /// <summary>Tall tables; and counts of any shape, since large ones mislead stage 1.</summary>
    private static bool IsOftenCostly(LabelProblem problem) =>
        problem.Response.RowCount >= LeastRowsPerFeature * problem.Data.Names.Count
        || problem.Context.Request.Family == UniLassoFamily.Poisson;

    /// <summary>
    /// The sampled rows' weights over their chance of being sampled. Rare events get up to half of the sample.
    /// </summary>
    private static double[] SampleWeights(LabelProblem problem, double[] labels)
    {
        double[] weights = [.. problem.Response.Weights];
        int rows = problem.Features.RowCount;
        double wanted = Math.Max(Math.Clamp(rows / 20, LeastRows, MostRows), 2.0 * problem.Data.Names.Count);
        if (wanted >= rows)
            return weights;

        bool[] isEvent = problem.Context.Request.Family switch
        {
            UniLassoFamily.Cox => problem.Data.Events,
            UniLassoFamily.Gaussian => new bool[rows],
            _ => Array.ConvertAll(labels, label => label > 0),
        };
        double events = isEvent.AsSpan().Count(true), others = rows - events;
        double eventChance = Math.Min(Math.Max(wanted / 2, wanted - others) / events, 1);
        double otherChance = Math.Min(Math.Max(wanted / 2, wanted - events) / others, 1);
        var random = new Random(problem.Context.Request.Seed);
        for (int row = 0; row < rows; row++)
        {
            double chance = isEvent[row] ? eventChance : otherChance;
            weights[row] = random.NextDouble() < chance ? weights[row] / chance : 0;
        }

        return weights;
    }

    private static double[] Plus(double[] scores, double[] changes, double share)
    {
        double[] sums = new double[scores.Length];
        VectorKernels.Add(scores, share, changes, sums);
        return sums;
    }

    /// <summary>The number of rows that each sampled row stands for.</summary>
    private double[] CountedRows(Response all) =>
        Array.ConvertAll(OnSample(all.Weights), weight => weight / all.UnitWeight ?? (weight > 0 ? 1 : 0));

    /// <summary>The standardised features of the sample, in place.</summary>
    private Design BuildDesign(LabelProblem problem)
    {
        var rows = new Response(_response.Family, _response.Weights, Folds.None);
        var request = new DesignRequest(_sample, rows, problem.Settings.ForPolish(), problem.Context);
        return DesignBuilder.Build(_sample, request, mayOverwrite: true, problem.Context.Workers);
    }

    private double[] OnSample(double[] values)
    {
        double[] picked = new double[_sample.PaddedRows];
        for (int k = 0; k < _rows.Length; k++)
            picked[k] = values[_rows[k]];
        return picked;
    }
}
