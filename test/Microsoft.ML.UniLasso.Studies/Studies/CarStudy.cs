namespace Microsoft.ML.UniLasso.Studies;

/// <summary>How much the chosen features change between random halves of the car prices.</summary>
internal static class CarStudy
{
    public static void Run()
    {
        Sample cars = CsvTable.Bundled("cars.csv").ToRegression("price");
        Results.Of(100, random => Draw(cars, random))
            .Against(Fits.LassoRow, Measures.Error)
            .Print($"{cars.Y.Length} × {cars.X[0].Length}, root mean squared error");
    }

    private static IEnumerable<Measurement> Draw(Sample cars, Random random)
    {
        (Sample training, Sample test) = cars.Split(random);
        return training.Rivals().Zip(cars.Split(random).Training.Rivals(), (fit, other) => (Measurement[])
        [
            .. Measures.Of(fit.Method, Math.Sqrt(TestErrors.MeanSquared(test, test.Scores(fit.Model))), fit.Model),
            new(fit.Method, "sign flips", fit.Model.Coefficients.Count(c => c.IsSignFlipped)),
            new(fit.Method, "overlap", Overlap(fit.Model, other.Model)),
        ]).SelectMany(measurements => measurements);
    }

    /// <summary>The features in both models, as a share of those in either.</summary>
    private static double Overlap(UniLassoPathPoint first, UniLassoPathPoint second) =>
        first.Coefficients.Concat(second.Coefficients).CountBy(c => c.Index).Average(feature => feature.Value - 1);
}
