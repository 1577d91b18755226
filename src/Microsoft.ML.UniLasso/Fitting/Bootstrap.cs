using MathNet.Numerics.Statistics;
using Microsoft.ML.UniLasso.Model;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Percentile intervals for uniReg, from both stages refitted on rows resampled as integer weights.</summary>
internal static class Bootstrap
{
    /// <param name="problem">The label and how it was learned.</param>
    /// <param name="offset">What the offset adds to every model.</param>
    public static UniLassoInterval[] Intervals(LabelProblem problem, LinearModel? offset)
    {
        UniLassoOptions options = problem.Context.Options;
        int draws = options.NumberOfBootstrapSamples;
        var seeder = new Random(problem.Context.Request.Seed);
        int[] seeds = [.. Enumerable.Range(0, draws).Select(_ => seeder.Next())];
        var models = new LinearModel[draws];
        Action<int> onDraws = problem.Context.Begin(UniLassoStage.Bootstrap, draws);
        problem.ForEachRefit(draws, (draw, workers) =>
        {
            using var path = new StageTwo(problem, Resample(problem, new Random(seeds[draw])));
            path.Advance([0], [0], workers);
            models[draw] = offset?.Plus(path.Models[0]) ?? path.Models[0];
            onDraws(1);
        });

        double tail = (1 - options.ConfidenceLevel) / 2;
        return [.. models.Select(problem.Features.Slots.BySlot).SelectMany(model => model.Indices.Zip(model.Values))
            .GroupBy(entry => entry.First, entry => entry.Second)
            .OrderBy(feature => feature.Key)
            .Select(feature =>
            {
                double[] sorted = [.. feature.Concat(new double[draws - feature.Count()]).Order()];
                double Quantile(double share) =>
                    SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.R7);
                string name = problem.Data.Names[feature.Key];
                return new UniLassoInterval(
                    feature.Key, name, Quantile(tail), Quantile(1 - tail), (double)feature.Count() / draws);
            })];
    }

    /// <summary>Rows are drawn by their place in the input, so that the intervals do not depend on the folds.</summary>
    private static Response Resample(LabelProblem problem, Random random)
    {
        Response response = problem.Response;
        int[] positions = problem.Data.InputPositions;
        int[] rows = [.. Enumerable.Range(0, positions.Length).Where(row => response.Weights[row] > 0)];
        Array.Sort(Array.ConvertAll(rows, row => positions[row]), rows);
        double[] weights = new double[response.Weights.Length];
        if (response.UnitWeight is { } unit)
        {
            double[] shares = Array.ConvertAll(rows, row => response.Weights[row]);
            foreach ((int row, double count) in rows.Zip(CountDealer.Deal(response.RowCount, shares, random)))
                weights[row] = count * unit;
            return response.Reweighted(weights);
        }

        for (int draw = 0; draw < rows.Length; draw++)
            weights[rows[random.Next(rows.Length)]]++;
        VectorKernels.Multiply<double>(weights, response.Weights, weights);
        return response.Reweighted(weights);
    }
}
