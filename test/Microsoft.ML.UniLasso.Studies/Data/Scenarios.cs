using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>A population and the training rows drawn from it.</summary>
internal sealed record Scenario(Population Population, Sample Training)
{
    public Scenario(Population population, int rows, Random random)
        : this(population, population.Draw(rows, random))
    {
    }
}

/// <summary>The simulated settings. Each call draws new coefficients and new rows.</summary>
internal static class Scenarios
{
    public static Scenario SignalToNoise(double ratio, int features, Random random)
    {
        var law = FeatureLaw.OneFactor(features, random);
        double[] effects = Effects(features, j => j < features / 10 ? Normal.Sample(random, 0, 1) : 0);
        return new Scenario(LinearPopulation.AtRatio(law, UnitSignal(law, effects), ratio), 300, random);
    }

    public static Scenario MediumRatio(Random random) => SignalToNoise(1, 1000, random);

    /// <summary>Coefficients that grow with their features' own slopes, which is what uniLasso assumes.</summary>
    public static Scenario Homecourt(Random random)
    {
        var law = FeatureLaw.Autoregressive(30, 0.8);
        double[] effects = Effects(law.Count, j => j < law.Count / 5 ? ContinuousUniform.Sample(random, 0.5, 2) : 0);
        Sample first = LinearPopulation.AtRatio(law, effects, 1).Draw(100, random);
        double[] y = [.. first.Y.Select(value => (double)value)];
        double Slope(int j) => Fit.Line([.. first.X.Select(row => (double)row[j])], y).B;
        double[] boosted = Effects(law.Count, j => effects[j] * Math.Abs(Slope(j)));
        var population = LinearPopulation.AtRatio(law, UnitSignal(law, boosted), 1);
        return new Scenario(population, first with { Y = [.. first.X.Select(row => population.Label(row, random))] });
    }

    public static Scenario TwoClass(Random random) => new(
        new TwoClassPopulation(FeatureLaw.Autoregressive(500, 0.8), Effects(500, j => j < 20 ? 0.5 : 0)),
        200,
        random);

    /// <summary>The second feature has no effect alone, and a negative one given the first.</summary>
    public static Scenario CounterExample(Random random) =>
        new(new LinearPopulation(FeatureLaw.SecondIncludesFirst(20), [1, -0.5, .. new double[18]], 0.25), 100, random);

    public static Scenario External(Random random)
    {
        var law = FeatureLaw.Autoregressive(1000, 0.8);
        double[] effects =
            Effects(law.Count, j => j < 100 && j % 2 == 0 ? ContinuousUniform.Sample(random, 0.5, 2) : 0);
        return new Scenario(LinearPopulation.AtRatio(law, UnitSignal(law, effects), 1.5), 300, random);
    }

    /// <summary>Independent features and noise of variance 1. The signals, if any, have coefficient 1.</summary>
    public static Scenario FewSignals(int signals, int rows, int features, Random random) => new(
        new LinearPopulation(FeatureLaw.Independent(features), Effects(features, j => j < signals ? 1 : 0), 1),
        rows,
        random);

    private static double[] UnitSignal(FeatureLaw law, double[] effects)
    {
        double spread = Math.Sqrt(law.Variance(effects));
        return Array.ConvertAll(effects, effect => effect / spread);
    }

    private static double[] Effects(int count, Func<int, double> effect) =>
        [.. Enumerable.Range(0, count).Select(effect)];
}
