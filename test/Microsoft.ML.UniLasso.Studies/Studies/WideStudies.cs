using static Microsoft.ML.UniLasso.Studies.Measures;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>How far each cross-validation scheme's error can be believed when features outnumber rows.</summary>
internal static class WideStudies
{
    private const CrossValidationScheme Paper = CrossValidationScheme.SecondStage;
    private const string Reported = "CV error", Second = nameof(CrossValidationScheme.SecondStage);
    private const string Both = nameof(CrossValidationScheme.BothStages);

    public static void Schemes()
    {
        CompareSchemes(Scenarios.MediumRatio)
            .Print("SNR 1, 300 × 1,000", [.. InR(Second, 1.63, 1.67, 11), .. InR(Both, 1.62, 1.65, 16)]);
        CompareSchemes(random => Scenarios.FewSignals(5, 100, 10_000, random))
            .Print("5 signals, 100 × 10,000", [.. InR(Second, 1.27, 2.22, 62), .. InR(Both, 1.92, 2.20, 33)]);
        CompareSchemes(random => Scenarios.FewSignals(0, 100, 10_000, random))
            .Print("Pure noise, 100 × 10,000", [.. InR(Second, 0.65, 1.33, 85), .. InR(Both, 0.98, 1.11, 18)]);
    }

    /// <summary>The grid behind the rule that chooses the scheme for wide data.</summary>
    public static void Optimism()
    {
        const int MostValues = 10_000_000;
        int[] heights = [30, 100, 300, 1000], widths = [1, 3, 5, 10, 20, 30, 100];
        foreach (int signals in (int[])[0, 5])
        {
            Results.Join(
                from rows in heights
                from width in widths
                where rows * rows * width <= MostValues
                select Results.Of(Math.Clamp(6000 / rows, 6, 60), random =>
                {
                    (Population population, Sample training) =
                        Scenarios.FewSignals(signals, rows, rows * width, random);
                    UniLassoPathPoint model = training.Fit(configure: o => o.CrossValidation = Paper).Chosen();
                    double ratio = model.CrossValidationError / population.Error(model);
                    return [new($"n = {rows:N0}", $"p = {width}n", ratio)];
                })).Print($"{Second}'s CV error over its test error, with {signals} signals");
        }
    }

    private static Results CompareSchemes(Func<Random, Scenario> draw) => Results.Of(60, random =>
    {
        (Population population, Sample training) = draw(random);
        return new[] { Paper, CrossValidationScheme.BothStages }.SelectMany(scheme =>
        {
            UniLassoPathPoint model = training.Fit(configure: options => options.CrossValidation = scheme).Chosen();
            return Of($"{scheme}", population.Error(model), model)
                .Prepend(new($"{scheme}", Reported, model.CrossValidationError));
        });
    });

    /// <summary>R's means are of 8 to 10 draws; 10 makes the stricter comparison.</summary>
    private static FigureInR[] InR(string scheme, double reported, double error, double features) =>
        [new(scheme, Reported, reported, 10), new(scheme, Error, error, 10), new(scheme, Features, features, 10)];
}
