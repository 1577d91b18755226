using static Microsoft.ML.UniLasso.Studies.Fits;
using static Microsoft.ML.UniLasso.Studies.Measures;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>The paper's simulations, in which uniLasso meets the other sparse methods and its own ablations.</summary>
internal static class SparseSimulations
{
    public static void SignalToNoise(int features)
    {
        FigureInR[] medium =
        [
            new(LassoRow, Error, 1.58, 30, 0.03), new(LassoRow, Features, 49, 30),
            new(UniLassoRow, Error, 1.63, 30, 0.04), new(UniLassoRow, Features, 14.0, 30, 1.3),
        ];
        foreach (double ratio in (double[])[0.5, 1, 2])
        {
            Compare(50, random => Scenarios.SignalToNoise(ratio, features, random))
                .Print($"SNR {ratio}, 300 × {features:N0}", (ratio, features) == (1, 1000) ? medium : []);
        }
    }

    public static void Homecourt() => Compare(200, Scenarios.Homecourt).Print("100 × 30");

    public static void TwoClass() => Compare(50, Scenarios.TwoClass).Print("200 × 500, error rate");

    public static void CounterExample() => Compare(200, Scenarios.CounterExample).Print(
        "100 × 20",
        new(LassoRow, Error, 0.283, 50), new(LassoRow, Features, 9.7, 50),
        new(UniLassoRow, Error, 0.449, 50, 0.015), new(UniLassoRow, Features, 2.3, 50),
        new(PolishRow, Error, 0.286, 50));

    /// <summary>It should leave alone the designs that suit uniLasso, and polish the one that does not.</summary>
    public static void AutoPolish()
    {
        (string Name, int Draws, Func<Random, Scenario> Draw)[] designs =
        [
            ("homecourt", 200, Scenarios.Homecourt),
            ("two-class", 50, Scenarios.TwoClass),
            ("counter-example", 200, Scenarios.CounterExample),
        ];
        Results.Join(designs.Select(design => Results.Of(design.Draws, random =>
        {
            (Population population, Sample training) = design.Draw(random);
            UniLassoReport report = training.Fit(configure: options => options.AutoPolish = true);
            bool warns = training.Fit().Warns(UniLassoWarningKind.SignConstraintCostly);
            return
            [
                new(design.Name, "polished", report.PolishDecision!.IsPolished ? 1 : 0),
                new(design.Name, "default fit warns", warns ? 1 : 0),
                .. Of(design.Name, population.Error(report.Chosen()), report.Chosen()),
            ];
        }))).Print("AutoPolish");
    }

    public static void Ablations()
    {
        (string Name, Action<UniLassoOptions>? Configure)[] variants =
        [
            (UniLassoRow, null),
            ("no leave-one-out", options => options.LeaveOneOut = false),
            ("no sign constraint", options => options.SignConstraint = false),
            ("no magnitude", options => options.UseMagnitude = false),
            ("signs alone", options => (options.LeaveOneOut, options.UseMagnitude) = (false, false)),
        ];
        Results.Of(50, random =>
        {
            (Population population, Sample training) = Scenarios.MediumRatio(random);
            return variants.SelectMany(
                variant => Of(variant.Name, population, training.Fit(configure: variant.Configure).Chosen()));
        }).Against(UniLassoRow, Error).Print("SNR 1, 300 × 1,000");
    }

    private static Results Compare(int draws, Func<Random, Scenario> draw) => Results.Of(draws, random =>
    {
        (Population population, Sample training) = draw(random);
        return training.Rivals().SelectMany(fit => Of(fit.Method, population, fit.Model));
    }).Against(LassoRow, Error);
}
