namespace Microsoft.ML.UniLasso.Studies;

/// <summary>The columns that most tables share.</summary>
internal static class Measures
{
    public const string Error = "test error", Features = "features";

    public static Measurement[] Of(string method, double error, UniLassoPathPoint model) =>
        [new(method, Error, error), new(method, Features, model.Coefficients.Count)];

    /// <summary>
    /// Where the truth is known: the exact error, and the shares of the true and of the idle features that were kept.
    /// </summary>
    public static Measurement[] Of(string method, Population population, UniLassoPathPoint model)
    {
        double signals = population.Effects.Count(effect => effect != 0);
        double idle = population.Effects.Length - signals;
        double found = model.Coefficients.Count(c => population.Effects[c.Index] != 0);
        return
        [
            .. Of(method, population.Error(model), model),
            new(method, "true positive rate", found / signals),
            new(method, "false positive rate", (model.Coefficients.Count - found) / idle),
        ];
    }
}
