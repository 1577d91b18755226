using static Microsoft.ML.UniLasso.Studies.Fits;
using static Microsoft.ML.UniLasso.Studies.Measures;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>The paper's simulations, in which uniLasso meets the other sparse methods and its own ablations.</summary>
internal static class SparseSimulations
{
    public static void SignalToNoise()
    {
        FigureInR[] medium = [new(LassoRow, Error, 1.58, 30, 0.03), new(LassoRow, Features, 49, 30),
            new(UniLassoRow, Error, 1.63, 30, 0.04), new(UniLassoRow, Features, 14.0, 30, 1.3)];
        foreach (int features in (int[])[1000, 100])
        {
            foreach (double ratio in (double[])[0.5, 1, 2])
                Compare(50, random => Scenarios.SignalToNoise(ratio, features, random))
                    .Print($"SNR {ratio}, 300 × {features:N0}", (ratio, features) == (1, 1000) ? medium : []);
        }
    }

    public static void Homecourt() => Compare(200, Scenarios.Homecourt).Print("100 × 30");

    public static void TwoClass() => Compare(50, Scenarios.TwoClass).Print("200 × 500, error rate");

    public static void CounterExample() => Compare(200, Scenarios.CounterExample).Print("100 × 20",
        new(LassoRow, Error, 0.283, 50), new(LassoRow, Features, 9.7, 50), new(UniLassoRow, Error, 0.449, 50, 0.015),
            new(UniLassoRow, Features, 2.3, 50), new(PolishRow, Error, 0.286, 50));

    public static void Ablations()
    {
        (string Name, Action<UniLassoOptions>? Configure)[] variants =
        [
            (UniLassoRow, null),
            ("no leave-one-out", options => options.LeaveOneOut = false),
            ("no sign constraint", options => options.SignConstraint = false),
            ("no magnitude", options => options.UseMagnitude = false),
            ("signs alone", options => options.LeaveOneOut = options.UseMagnitude = false),
        ];
        Results.Of(50, random =>
        {
            (Population population, Sample training) = Scenarios.MediumRatio(random);
            return variants.SelectMany(variant => Of(variant.Name, population, training.Fit(configure: variant.Configure).Chosen()));
        }).Against(UniLassoRow, Error).Print("SNR 1, 300 × 1,000");
    }

    private static Results Compare(int draws, Func<Random, Scenario> draw) => Results.Of(draws, random =>
    {
        (Population population, Sample training) = draw(random);
        return training.Rivals().SelectMany(fit => Of(fit.Method, population, fit.Model));
    }).Against(LassoRow, Error);
}
