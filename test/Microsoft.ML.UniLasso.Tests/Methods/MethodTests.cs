using MathNet.Numerics.Distributions;

namespace Microsoft.ML.UniLasso.Tests.Methods;

/// <summary>What the tests of the methods share.</summary>
public abstract class MethodTests
{
    public static TheoryData<UniLassoFamily> Families { get; } = [.. Enum.GetValues<UniLassoFamily>()];

    /// <summary>Independent standard normal features, and a label that is a signal plus normal noise.</summary>
    private protected static Dataset Simulate(
        int seed, int rows, int features, Func<float[], double>? signal = null, double noise = 1)
    {
        var random = new MathNet.Numerics.Random.MersenneTwister(seed, threadSafe: false);
        double[] values = new double[features];
        float[][] x = new float[rows][];
        for (int i = 0; i < rows; i++)
        {
            Normal.Samples(random, values, 0, 1);
            x[i] = Array.ConvertAll(values, value => (float)value);
        }

        return new Dataset(UniLassoFamily.Gaussian, x,
            [.. x.Select(row => (float)Normal.Sample(random, signal?.Invoke(row) ?? 0, noise))]);
    }

    private protected static void WithoutFolds(UniLassoOptions options) =>
        (options.CrossValidation, options.FoldColumnName, options.ConvergenceTolerance) =
            (CrossValidationScheme.None, null, 1e-12);
}
