namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>The arithmetic that a report and a leaderboard share. There are as many rows as weights.</summary>
internal static class Metrics
{
    /// <summary>The metrics of <see cref="Regression"/>, in its order.</summary>
    public static ComparisonMetric[] OfRegression { get; } =
    [
        ComparisonMetric.RootMeanSquaredError,
        ComparisonMetric.MeanAbsoluteError,
        ComparisonMetric.RSquared,
        ComparisonMetric.MeanSquaredError,
    ];

    /// <summary>The weighted mean of a value. It is not asked of a row without weight.</summary>
    public static double Mean(ReadOnlySpan<double> weights, Func<int, double> value)
    {
        double sum = 0, total = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            if (weights[row] == 0)
                continue;
            sum += weights[row] * value(row);
            total += weights[row];
        }

        return sum / total;
    }

    /// <summary>R² is against the variance of these labels, and NaN if they are all the same.</summary>
    public static double[] Regression(double[] labels, double[] predictions, ReadOnlySpan<double> weights)
    {
        // Measured from one of the labels, equal labels have a variance of exactly 0.
        double origin = labels[weights.IndexOfAnyExcept(0)];
        double mean = Mean(weights, row => labels[row] - origin);
        double variance = Mean(weights, row => Square(labels[row] - origin - mean));
        double squared = Mean(weights, row => Square(labels[row] - predictions[row]));
        double absolute = Mean(weights, row => Math.Abs(labels[row] - predictions[row]));
        return [Math.Sqrt(squared), absolute, variance > 0 ? 1 - squared / variance : double.NaN, squared];
    }

    /// <summary>
    /// The loss of the probability given to the true class. The floor is that of ML.NET's multiclass evaluator: one
    /// confident mistake would otherwise make the mean infinite.
    /// </summary>
    public static double LogLoss(double probability) => -Math.Log(Math.Clamp(probability, 1e-15, 1));

    public static double PoissonDeviance(double count, double logMean) =>
        2 * (Math.Exp(logMean) - count + (count > 0 ? count * (Math.Log(count) - logMean) : 0));

    /// <summary>
    /// The mean, over the classes that occur, of the share of a class's weight that is predicted right.
    /// </summary>
    public static double MacroAccuracy(int[] classes, ReadOnlySpan<double> weights, Func<int, bool> isRight)
    {
        double[] right = new double[classes.Max() + 1], total = new double[right.Length];
        for (int row = 0; row < weights.Length; row++)
        {
            total[classes[row]] += weights[row];
            right[classes[row]] += isRight(row) ? weights[row] : 0;
        }

        return Enumerable.Range(0, total.Length).Where(k => total[k] > 0).Average(k => right[k] / total[k]);
    }

    public static double Logistic(double score) => 1 / (1 + Math.Exp(-score));

    /// <summary>The probabilities of log-odds. A featureless model's repeat, and are then not computed again.</summary>
    public static double[] Probabilities(double[] scores)
    {
        double[] probabilities = new double[scores.Length];
        for (int row = 0; row < scores.Length; row++)
            probabilities[row] =
                row > 0 && scores[row] == scores[row - 1] ? probabilities[row - 1] : Logistic(scores[row]);
        return probabilities;
    }

    /// <summary>Joins the values of the three models, each in the order of the metrics.</summary>
    public static AccuracyFigure[] Figures(
        ComparisonMetric[] metrics, double[] model, double[] featureless, double[]? covariates) =>
        [.. metrics.Select((metric, i) => new AccuracyFigure(metric, model[i], featureless[i], covariates?[i]))];

    private static double Square(double value) => value * value;
}
