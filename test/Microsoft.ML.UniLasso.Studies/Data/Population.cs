using MathNet.Numerics.Distributions;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>A source of simulated rows, on which any linear model's error is known exactly.</summary>
internal abstract record Population(FeatureLaw Features, double[] Effects)
{
    public abstract Sample Draw(int rows, Random random);

    /// <summary>The error on endless new rows.</summary>
    public abstract double Error(double intercept, double[] coefficients);

    public double Error(UniLassoPathPoint model)
    {
        double[] coefficients = new double[Features.Count];
        foreach (UniLassoCoefficient coefficient in model.Coefficients)
            coefficients[coefficient.Index] = coefficient.Value;
        return Error(model.Intercept, coefficients);
    }
}

/// <summary>A linear signal plus normal noise. The error is the mean squared error.</summary>
internal sealed record LinearPopulation(FeatureLaw Features, double[] Effects, double NoiseVariance)
    : Population(Features, Effects)
{
    public static LinearPopulation AtRatio(FeatureLaw features, double[] effects, double signalToNoise) =>
        new(features, effects, features.Variance(effects) / signalToNoise);

    public override Sample Draw(int rows, Random random)
    {
        float[] Row(int _) => Array.ConvertAll(Features.Draw(random), value => (float)value);
        float[][] x = [.. Enumerable.Range(0, rows).Select(Row)];
        return new Sample(UniLassoFamily.Gaussian, x, [.. x.Select(row => Label(row, random))]);
    }

    public float Label(float[] row, Random random) =>
        (float)Normal.Sample(random, row.Zip(Effects, (x, effect) => x * effect).Sum(), Math.Sqrt(NoiseVariance));

    public override double Error(double intercept, double[] coefficients) => NoiseVariance + intercept * intercept
        + Features.Variance([.. coefficients.Zip(Effects, (fitted, truth) => fitted - truth)]);
}

/// <summary>
/// Two classes of equal size, of which class 1 is shifted by the effects. The error is the share misclassified.
/// </summary>
internal sealed record TwoClassPopulation(FeatureLaw Features, double[] Effects) : Population(Features, Effects)
{
    public override Sample Draw(int rows, Random random)
    {
        float[] classes = [.. Enumerable.Range(0, rows).Select(row => (float)(row % 2))];
        float[] Row(float y) => [.. Features.Draw(random).Zip(Effects, (x, shift) => (float)(x + y * shift))];
        return new Sample(UniLassoFamily.Binomial, Array.ConvertAll(classes, Row), classes);
    }

    public override double Error(double intercept, double[] coefficients)
    {
        double spread = Math.Sqrt(Features.Variance(coefficients));
        double gap = coefficients.Zip(Effects, (c, shift) => c * shift).Sum();
        return spread == 0 ? 0.5 : (Normal.CDF(0, spread, intercept) + Normal.CDF(0, spread, -intercept - gap)) / 2;
    }
}
