using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Percentile intervals for uniReg, from both stages refitted on rows resampled as integer weights.</summary>
internal static class Bootstrap
{
    public static UniLassoInterval[] Intervals(LabelProblem problem)
    {
        UniLassoOptions options = problem.Context.Options;
        int draws = options.NumberOfBootstrapSamples;
        var seeder = new Random(problem.Context.Request.Seed);
        int[] seeds = [.. Enumerable.Range(0, draws).Select(_ => seeder.Next())];
        var models = new LinearModel[draws];
        Action<int> onDraws = problem.Context.Begin(UniLassoStage.Bootstrap, draws);
        problem.ForEachRefit(draws, (draw, workers) =>
        {
            models[draw] = problem.Refit(Resample(problem.Data, new Random(seeds[draw])), [0], workers).Models[0];
            onDraws(1);
        });

        double tail = (1 - options.ConfidenceLevel) / 2;
        return [.. models.SelectMany(model => model.Indices.Zip(model.Values))
            .GroupBy(entry => entry.First, entry => entry.Second)
            .OrderBy(feature => feature.Key)
            .Select(feature =>
            {
                double[] sorted = [.. feature.Concat(new double[draws - feature.Count()]).Order()];
                return new UniLassoInterval(feature.Key, problem.Data.Names[feature.Key], Quantile(sorted, tail), Quantile(sorted, 1 - tail),
                    (double)feature.Count() / draws);
            })];
    }

    /// <summary>Rows are drawn by their place in the input, so that the intervals do not depend on the folds.</summary>
    private static double[] Resample(TrainingData data, Random random)
    {
        int[] counts = new int[data.InputPositions.Length];
        for (int draw = 0; draw < counts.Length; draw++)
            counts[random.Next(counts.Length)]++;
        double[] weights = new double[data.Weights.Length];
        for (int row = 0; row < counts.Length; row++)
            weights[row] = data.Weights[row] * counts[data.InputPositions[row]];
        return Response.Normalise(weights);
    }

    /// <summary>Interpolated, as by R's default.</summary>
    private static double Quantile(double[] sorted, double probability)
    {
        double position = probability * (sorted.Length - 1);
        int below = Math.Min((int)position, sorted.Length - 2);
        return sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
    }
}
