namespace Microsoft.ML.UniLasso.Studies;

/// <summary>How much the chosen features change between random halves of the car prices.</summary>
internal static class CarStudy
{
    public static void Run()
    {
        Sample cars = Load();
        Results.Of(100, random =>
        {
            (Sample training, Sample test) = cars.Split(random);
            return training.Rivals().Zip(cars.Split(random).Training.Rivals()).SelectMany(pair => (Measurement[])
            [
                .. Measures.Of(pair.First.Method, Math.Sqrt(TestErrors.MeanSquared(test, pair.First.Model)), pair.First.Model),
                new(pair.First.Method, "sign flips", pair.First.Model.Coefficients.Count(c => c.IsSignFlipped)),
                new(pair.First.Method, "overlap", Overlap(pair.First.Model, pair.Second.Model)),
            ]);
        }).Against(Fits.LassoRow, Measures.Error).Print($"{cars.Y.Length} × {cars.X[0].Length}, root mean squared error");
    }

    /// <summary>The features in both models, as a share of those in either.</summary>
    private static double Overlap(UniLassoPathPoint first, UniLassoPathPoint second) =>
        first.Coefficients.Concat(second.Coefficients).CountBy(c => c.Index).Average(feature => feature.Value - 1);

    /// <summary>The cars that have a price. Text is one-hot encoded, and a missing number becomes its column's mean.</summary>
    private static Sample Load()
    {
        string[][] rows = [.. CsvTable.Bundled("cars.csv").Rows.Where(row => row[^1] != "")];
        float[][] columns = [.. Enumerable.Range(0, rows[0].Length - 1).SelectMany(column => Encode([.. rows.Select(row => row[column])]))];
        return new Sample(UniLassoFamily.Gaussian, [.. rows.Select((_, i) => Array.ConvertAll(columns, column => column[i]))],
            [.. rows.Select(row => CsvTable.Number(row[^1]))]);
    }

    private static IEnumerable<float[]> Encode(string[] cells)
    {
        string[] known = [.. cells.Where(cell => cell != "")];
        if (!known.All(cell => float.TryParse(cell, out _)))
            return known.Distinct().Select(level => Array.ConvertAll(cells, cell => cell == level ? 1f : 0));
        float mean = known.Average(CsvTable.Number);
        return [Array.ConvertAll(cells, cell => cell == "" ? mean : CsvTable.Number(cell))];
    }
}
