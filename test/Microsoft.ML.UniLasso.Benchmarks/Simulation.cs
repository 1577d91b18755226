using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Tests;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>Makes a workload's rows. Every process gets the same ones.</summary>
internal sealed class Simulation(Workload workload)
{
    private const int ValuesPerSparseRow = 100;

    private readonly Random _random = new(1);
    private readonly int _p = workload.Features;

    public static IDataView ToDataView(IEnumerable<Example> rows, Workload workload)
    {
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType =
            new VectorDataViewType(NumberDataViewType.Single, workload.Features);
        return new MLContext().Data.LoadFromEnumerable(rows, schema);
    }

    public IEnumerable<Example> Rows()
    {
        if (workload.Pattern == Pattern.Spam)
            return File.ReadLines(Repository.Data("spam.csv")).Skip(1).Select(ParseSpam).ToArray();

        double[] coefficients = Coefficients();
        if (workload.Pattern == Pattern.Streamed)
            return Stream(coefficients);

        float[] signs = [.. coefficients.Select(_ => 2f * _random.Next(2) - 1)];
        VBuffer<float>[] rows = [.. Enumerable.Range(0, workload.Rows)
            .Select(_ => workload.Pattern == Pattern.Sparse ? SparseRow() : DenseRow(signs))];
        int[] support = [.. Enumerable.Range(0, _p).Where(j => coefficients[j] != 0)];
        double[] signals = Array.ConvertAll(rows, row => support.Sum(j => row.GetItemOrDefault(j) * coefficients[j]));
        double deviation = signals.StandardDeviation();
        return rows.Select((row, i) => Label(row, signals[i] / deviation, i)).ToArray();
    }

    private static Example ParseSpam(string line, int index)
    {
        float[] cells = Array.ConvertAll(line.Split(','), float.Parse);
        var features = new VBuffer<float>(cells.Length - 1, cells);
        int fold = index % Example.FoldCount;
        return new Example { Features = features, Y = cells[^1], Flag = cells[^1] == 1, Fold = fold };
    }

    private float Gauss() => (float)Normal.Sample(_random, 0, 1);

    private float NextInChain(float previous) => 0.5f * previous + MathF.Sqrt(0.75f) * Gauss();

    private double[] Coefficients()
    {
        double[] coefficients = new double[_p];
        int count = workload.Pattern == Pattern.CommonFactor ? _p / 10 : workload.Pattern == Pattern.Sparse ? 200 : 20;
        for (int k = 0; k < count; k++)
        {
            if (workload.Pattern == Pattern.CommonFactor)
                coefficients[k] = Gauss();
            else
                coefficients[(long)k * _p / count] = (0.5 + _random.NextDouble()) * (k % 2 == 0 ? 1 : -1);
        }

        return coefficients;
    }

    private VBuffer<float> DenseRow(float[] signs)
    {
        float[] values = new float[_p];
        float common = Gauss();
        for (int j = 0; j < _p; j++)
        {
            values[j] = workload.Pattern == Pattern.CommonFactor ? Gauss() + signs[j] * common
                : j == 0 ? Gauss()
                : NextInChain(values[j - 1]);
        }

        return new VBuffer<float>(_p, values);
    }

    private VBuffer<float> SparseRow()
    {
        var slots = new SortedSet<int>();
        while (slots.Count < ValuesPerSparseRow)
            slots.Add(_random.Next(_p));
        return new VBuffer<float>(_p, slots.Count, [.. slots.Select(_ => Gauss())], [.. slots]);
    }

    /// <summary>
    /// Each row is a random stretch of one long chain plus one of another, so that making it costs little beside the
    /// fit.
    /// </summary>
    private IEnumerable<Example> Stream(double[] coefficients)
    {
        const int ChainLength = 1 << 23;
        int[] signals = [.. Enumerable.Range(0, _p).Where(j => coefficients[j] != 0)];
        double deviation = Math.Sqrt(2 * coefficients.Sum(value => value * value));
        float[] chain = new float[ChainLength], values = new float[_p];
        for (int j = 1; j < chain.Length; j++)
            chain[j] = NextInChain(chain[j - 1]);
        return Enumerable.Range(0, workload.Rows).Select(i =>
        {
            var random = new Random(i);
            (int first, int second) = (random.Next(ChainLength - _p), random.Next(ChainLength - _p));
            TensorPrimitives.Add<float>(chain.AsSpan(first, _p), chain.AsSpan(second, _p), values);
            double signal = signals.Sum(j => values[j] * coefficients[j]);
            return Label(new VBuffer<float>(_p, values), signal / deviation, i);
        });
    }

    private Example Label(VBuffer<float> features, double eta, int index)
    {
        float weight = workload.IsWeighted ? 1 + index % 3 : 1;
        var example = new Example { Features = features, Fold = index % Example.FoldCount, Weight = weight };
        if (workload.Family == UniLassoFamily.Cox)
        {
            double failure = Exponential.Sample(_random, Math.Exp(eta)), censoring = Exponential.Sample(_random, 0.4);
            (example.Y, example.Flag) = ((float)Math.Min(failure, censoring), failure <= censoring);
        }
        else if (workload.Family == UniLassoFamily.Binomial)
        {
            example.Flag = _random.NextDouble() < 1 / (1 + Math.Exp(-2 * eta));
            example.Y = example.Flag ? 1 : 0;
        }
        else
        {
            example.Y = (float)eta + Gauss();
        }

        return example;
    }
}
