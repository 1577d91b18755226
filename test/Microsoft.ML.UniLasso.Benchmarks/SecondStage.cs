using System.Numerics.Tensors;
using Microsoft.ML.UniLasso.Tests;

namespace Microsoft.ML.UniLasso.Benchmarks;

/// <summary>F and the objective on it, from the plain formulas in double precision: what glmnet is given, and both are judged by.</summary>
internal sealed class SecondStage
{
    private readonly Plain _plain;

    public SecondStage(Workload workload, Example[] rows)
    {
        _plain = new Plain(workload.Family, [.. rows.Select(row => (double)row.Y)], [.. rows.Select(row => row.Flag)],
            [.. rows.Select(_ => 1.0 / rows.Length)]);
        int steps = workload.Family == UniLassoFamily.Cox ? 8 : 2;
        Columns = [.. Enumerable.Range(0, workload.Features).AsParallel().AsOrdered()
            .Select(j => _plain.Univariate([.. rows.Select(row => (double)row.Features.GetValues()[j])], steps).Fits)];
    }

    public double[][] Columns { get; }

    /// <summary>The most, over glmnet's λ values, by which our objective is above glmnet's, as a share of it.</summary>
    public double LargestExcess(GlmnetFit theirs, UniLassoReport ours) => ours.Path.Select((point, k) =>
    {
        double[] theta = new double[Columns.Length];
        foreach (UniLassoCoefficient coefficient in point.Coefficients)
            theta[coefficient.Index] = coefficient.Value / coefficient.UnivariateSlope;
        double intercept = point.Intercept - TensorPrimitives.Dot<double>(theta, [.. ours.UnivariateIntercepts]);
        double reference = Objective(theirs.Lambdas[k], theirs.Intercepts[k], theirs.Thetas[k]);
        return (Objective(theirs.Lambdas[k], intercept, theta) - reference) / Math.Abs(reference);
    }).Max();

    private double Objective(double lambda, double intercept, double[] theta)
    {
        double[] eta = [.. Columns[0].Select(_ => intercept)];
        for (int j = 0; j < theta.Length; j++)
        {
            if (theta[j] != 0)
                TensorPrimitives.MultiplyAdd<double>(Columns[j], theta[j], eta, eta);
        }

        return _plain.Evaluate(eta).Loss + lambda * theta.Sum(Math.Abs);
    }
}
