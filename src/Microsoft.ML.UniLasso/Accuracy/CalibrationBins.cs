namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>Sums rows up in bins by their prediction. Rows with equal predictions share a bin.</summary>
internal static class CalibrationBins
{
    /// <summary>No summary that is saved rests on fewer rows.</summary>
    public const int FewestRows = 5;

    private const int UsualFewestRows = 10;

    // The edges come from about this many rows, which spares a sort of all.
    private const int SampleSize = 4096;

    public static CalibrationBin[] Of(ScoredRows rows, double[] predictions, int mostBins)
    {
        int count = (int)Math.Clamp(rows.Count(_ => true) / UsualFewestRows, 1, mostBins);
        double[] edges = Edges(rows, predictions, count);
        var sums = new Sums[edges.Length + 1];

        // Squares about the mean keep their digits whatever the label's level.
        double centre = rows.Mean(row => rows.Labels[row]);
        for (int row = 0; row < rows.Length; row++)
        {
            if (rows.Weights[row] == 0)
                continue;
            int found = edges.AsSpan().BinarySearch(predictions[row]);
            double weight = rows.Weights[row], size = rows.Size(row), label = rows.Labels[row] - centre;
            double predicted = weight * predictions[row], actual = weight * label;
            sums[found >= 0 ? found + 1 : ~found] +=
                new Sums(size, weight, weight * weight / size, predicted, actual, actual * label);
        }

        return [.. MergeSmall(sums).Select(bin => bin.ToBin(centre))];
    }

    /// <summary>The least prediction of each bin but the first.</summary>
    private static double[] Edges(ScoredRows rows, double[] predictions, int count)
    {
        var sample = new List<double>();
        int step = Math.Max(1, rows.Length / SampleSize);
        for (int row = 0; row < rows.Length; row += step)
        {
            if (rows.Weights[row] > 0)
                sample.Add(predictions[row]);
        }

        sample.Sort();
        return sample.Count == 0
            ? []
            : [.. Enumerable.Range(1, count - 1).Select(bin => sample[bin * sample.Count / count]).Distinct()];
    }

    private static List<Sums> MergeSmall(Sums[] sums)
    {
        var bins = new List<Sums>();
        Sums open = default;
        foreach (Sums next in sums)
        {
            open += next;
            if (!open.IsLargeEnough)
                continue;
            bins.Add(open);
            open = default;
        }

        // What is left joins the bins before it, as many as it takes.
        while (open.Rows > 0 && !open.IsLargeEnough && bins.Count > 0)
        {
            open += bins[^1];
            bins.RemoveAt(bins.Count - 1);
        }

        return open.IsLargeEnough ? [.. bins, open] : bins;
    }

    private readonly record struct Sums(
        double Rows, double Weight, double SquaredWeight, double Predicted, double Label, double SquaredLabel)
    {
        /// <summary>
        /// By the effective number of rows, since a mean that one heavy row decides would show that row.
        /// </summary>
        public bool IsLargeEnough => Rows > 0 && Weight * Weight / SquaredWeight > FewestRows - 1e-9;

        public static Sums operator +(Sums a, Sums b) => new(
            a.Rows + b.Rows,
            a.Weight + b.Weight,
            a.SquaredWeight + b.SquaredWeight,
            a.Predicted + b.Predicted,
            a.Label + b.Label,
            a.SquaredLabel + b.SquaredLabel);

        public CalibrationBin ToBin(double centre)
        {
            double mean = Label / Weight, variance = Math.Max(0, SquaredLabel / Weight - mean * mean);
            return new CalibrationBin((long)Math.Round(Rows), Predicted / Weight, centre + mean, Math.Sqrt(variance));
        }
    }
}
