using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Comparison;

/// <summary>The paper's design with a signal-to-noise ratio of 1: uniLasso against SDCA, measured on fresh rows.</summary>
internal static class MediumSnr
{
    private const int Draws = 20, TrainingRows = 300, TestRows = 2000, Features = 1000, Signals = 100;

    public static void Run()
    {
        var results = new List<(string Name, double Error, double Used)>();
        for (int draw = 1; draw <= Draws; draw++)
        {
            var ml = new MLContext(draw);
            var rows = Simulate(new Random(draw));
            var training = ml.Data.LoadFromEnumerable(rows[..TrainingRows]);
            var test = ml.Data.LoadFromEnumerable(rows[TrainingRows..]);
            void Record(string name, ITransformer model, LinearModelParameters linear) =>
                results.Add((name, ml.Regression.Evaluate(model.Transform(test)).MeanSquaredError, linear.Weights.Count(weight => weight != 0)));

            var uniLasso = ml.Regression.Trainers.UniLasso().Fit(training);
            Record("uniLasso", uniLasso, uniLasso.Model);
            var lasso = ml.Regression.Trainers.Lasso().Fit(training);
            Record("Lasso", lasso, lasso.Model);
            var sdca = ml.Transforms.NormalizeMinMax("Features").AppendCacheCheckpoint(ml)
                .Append(ml.Regression.Trainers.Sdca(new SdcaRegressionTrainer.Options { NumberOfThreads = 1 })).Fit(training);
            Record("SDCA", sdca, sdca.LastTransformer.Model);
        }

        foreach (var trainer in results.GroupBy(result => result.Name))
            Console.WriteLine($"{trainer.Key,-9} test MSE {Summarize(trainer.Select(r => r.Error), "F2")}, features {Summarize(trainer.Select(r => r.Used), "F1")}");
    }

    /// <summary>Each feature is its own noise plus or minus a factor that all share, so that any two correlate at ±0.5.</summary>
    private static Row[] Simulate(Random random)
    {
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        int[] signs = random.GetItems<int>([-1, 1], Features);
        double[] coefficients = [.. Enumerable.Range(0, Signals).Select(_ => Normal())];
        double signalDeviation = Math.Sqrt(coefficients.Sum(b => b * b) + Math.Pow(coefficients.Zip(signs, (b, sign) => b * sign).Sum(), 2));
        return [.. Enumerable.Range(0, TrainingRows + TestRows).Select(_ =>
        {
            double factor = Normal();
            float[] x = Array.ConvertAll(signs, sign => (float)(Normal() + (sign * factor)));
            return new Row { Features = x, Label = (float)((coefficients.Zip(x, (b, value) => b * value).Sum() / signalDeviation) + Normal()) };
        })];
    }

    private static string Summarize(IEnumerable<double> draws, string format)
    {
        double[] values = [.. draws];
        double mean = values.Average(), error = Math.Sqrt(values.Average(value => Math.Pow(value - mean, 2)) / (values.Length - 1));
        return string.Join(" ± ", new[] { mean, error }.Select(value => value.ToString(format, System.Globalization.CultureInfo.InvariantCulture)));
    }

    private sealed class Row
    {
        [VectorType(MediumSnr.Features)] public required float[] Features { get; init; }

        public float Label { get; init; }
    }
}
