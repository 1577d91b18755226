using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using Microsoft.ML.UniLasso.Tests;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>The lasso's objective on standardised features, from the plain formulas in double precision.</summary>
internal sealed class LassoObjective
{
    private readonly Plain _plain;
    private readonly double[][] _columns;
    private readonly double[] _deviations;

    public LassoObjective(Workload workload, Example[] rows)
    {
        _plain = new Plain(
            workload.Family,
            Array.ConvertAll(rows, row => (double)row.Y),
            Array.ConvertAll(rows, row => row.Flag),
            Array.ConvertAll(rows, _ => 1.0 / rows.Length));
        _columns = [.. Enumerable.Range(0, workload.Features)
            .Select(j => Array.ConvertAll(rows, row => (double)row.Features.GetValues()[j]))];
        _deviations = Array.ConvertAll(_columns, ArrayStatistics.PopulationStandardDeviation);
    }

    /// <summary>The most, over glmnet's λ values, by which our objective is above its own, as a share of it.</summary>
    public double LargestExcess(GlmnetFit theirs, UniLassoReport ours) => ours.Path.Select((point, k) =>
    {
        double[] values = new double[_columns.Length];
        foreach (UniLassoCoefficient coefficient in point.Coefficients)
            values[coefficient.Index] = coefficient.Value;
        double reference = Objective(theirs.Lambdas[k], theirs.Intercepts[k], theirs.Coefficients[k]);
        return (Objective(theirs.Lambdas[k], point.Intercept, values) - reference) / Math.Abs(reference);
    }).Max();

    private double Objective(double lambda, double intercept, double[] values)
    {
        double[] eta = Array.ConvertAll(_columns[0], _ => intercept);
        double penalty = 0;
        for (int j = 0; j < values.Length; j++)
        {
            if (values[j] != 0)
                TensorPrimitives.MultiplyAdd<double>(_columns[j], values[j], eta, eta);
            penalty += _deviations[j] * Math.Abs(values[j]);
        }

        return _plain.Evaluate(eta).Loss + lambda * penalty;
    }
}
