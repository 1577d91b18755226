using MathNet.Numerics.Distributions;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>A normal distribution of features with mean zero.</summary>
/// <param name="Count">The number of features.</param>
/// <param name="Draw">Draws one row.</param>
/// <param name="Variance">The variance of a weighted sum of the features, which makes test errors exact.</param>
internal sealed record FeatureLaw(int Count, Func<Random, double[]> Draw, Func<double[], double> Variance)
{
    public static FeatureLaw Independent(int count) => Autoregressive(count, 0);

    /// <summary>Unit variances, and a correlation of ρ to the power of the distance.</summary>
    public static FeatureLaw Autoregressive(int count, double rho) => new(count,
        random =>
        {
            double[] row = Normals(count, random);
            for (int j = 1; j < count; j++)
                row[j] = rho * row[j - 1] + Math.Sqrt(1 - rho * rho) * row[j];
            return row;
        },
        weights =>
        {
            double variance = 0, earlier = 0;
            foreach (double weight in weights)
                (variance, earlier) = (variance + weight * (weight + 2 * earlier), rho * (earlier + weight));
            return variance;
        });

    /// <summary>Independent noise plus one shared factor of random sign, so that every correlation is ±0.5.</summary>
    public static FeatureLaw OneFactor(int count, Random random)
    {
        int[] signs = random.GetItems([-1, 1], count);
        double[] Row(Random rows)
        {
            double factor = Normal.Sample(rows, 0, 1);
            return [.. Normals(count, rows).Zip(signs, (z, sign) => z + sign * factor)];
        }

        return new FeatureLaw(count, Row,
            weights => weights.Sum(w => w * w) + Math.Pow(weights.Zip(signs, (w, sign) => w * sign).Sum(), 2));
    }

    /// <summary>Independent features, but that the first is added to the second.</summary>
    public static FeatureLaw SecondIncludesFirst(int count) => new(count,
        random =>
        {
            double[] row = Normals(count, random);
            row[1] += row[0];
            return row;
        },
        weights => weights.Sum(w => w * w) + weights[1] * (weights[1] + 2 * weights[0]));

    private static double[] Normals(int count, Random random)
    {
        double[] values = new double[count];
        Normal.Samples(random, values, 0, 1);
        return values;
    }
}
