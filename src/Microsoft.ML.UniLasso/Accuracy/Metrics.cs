using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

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
    [MethodImpl(Jit.InnerLoop)]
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

    /// <summary>The weighted mean, which for equal values is exactly that value.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static double Mean(ReadOnlySpan<double> weights, double[] values)
    {
        double origin = double.NaN, sum = 0, total = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            if (weights[row] == 0)
                continue;
            origin = total == 0 ? values[row] : origin;
            sum += weights[row] * (values[row] - origin);
            total += weights[row];
        }

        return origin + sum / total;
    }

    /// <summary>R² is against the variance of these labels, and NaN if they are all the same.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static double[] Regression(double[] labels, double[] predictions, ReadOnlySpan<double> weights)
    {
        double mean = Mean(weights, labels), total = 0, variance = 0, squared = 0, absolute = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            if (weights[row] == 0)
                continue;
            double error = labels[row] - predictions[row], spread = labels[row] - mean;
            total += weights[row];
            variance += weights[row] * spread * spread;
            squared += weights[row] * error * error;
            absolute += weights[row] * Math.Abs(error);
        }

        double explained = variance > 0 ? 1 - squared / variance : double.NaN;
        return [Math.Sqrt(squared / total), absolute / total, explained, squared / total];
    }

    /// <summary>The accuracy and the log loss of a binary model, whose labels are 0 or 1.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public static (double Accuracy, double LogLoss) Binary(
        double[] labels, double[] probabilities, int[] predicted, ReadOnlySpan<double> weights)
    {
        double total = 0, right = 0, loss = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            if (weights[row] == 0)
                continue;
            total += weights[row];
            right += predicted[row] == labels[row] ? weights[row] : 0;
            loss += weights[row] * LogLoss(labels[row] == 1 ? probabilities[row] : 1 - probabilities[row]);
        }

        return (right / total, loss / total);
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
    [MethodImpl(Jit.InnerLoop)]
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
        ComparisonMetric[] metrics, double[] model, double[] featureless, double[]? covariates)
    {
        var figures = new AccuracyFigure[metrics.Length];
        for (int i = 0; i < figures.Length; i++)
            figures[i] = new AccuracyFigure(metrics[i], model[i], featureless[i], covariates?[i]);
        return figures;
    }
}
