using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Accuracy;

/// <summary>Sums rows up in bins by their prediction. Rows with equal predictions share a bin.</summary>
internal static class CalibrationBins
{
    /// <summary>No summary that is saved rests on fewer rows.</summary>
    public const int FewestRows = 5;

    private const int UsualFewestRows = 10;

    // The edges come from about this many rows, which spares a sort of all.
    private const int SampleSize = 2048;

    public static CalibrationBin[] Of(ScoredRows rows, double[] predictions, int mostBins)
    {
        int count = (int)Math.Clamp(rows.Count() / UsualFewestRows, 1, mostBins);

        // Squares about the mean keep their digits whatever the label's level.
        double centre = Metrics.Mean(rows.RowWeights, rows.Labels);
        List<Sums> bins = MergeSmall(SumUp(rows, predictions, Edges(rows, predictions, count), centre));
        return [.. bins.Select(bin => bin.ToBin(centre))];
    }

    /// <summary>The least prediction of each bin but the first. Where two are equal, a bin stays empty.</summary>
    private static double[] Edges(ScoredRows rows, double[] predictions, int count)
    {
        int step = Math.Max(1, rows.Length / SampleSize), size = 0;
        double[] sample = new double[rows.Length / step + 1];
        for (int row = 0; row < rows.Length; row += step)
        {
            if (rows.Weights[row] > 0)
                sample[size++] = predictions[row];
        }

        Array.Sort(sample, 0, size);
        double[] edges = new double[count - 1];
        for (int bin = 1; bin < count; bin++)
            edges[bin - 1] = sample[bin * size / count];
        return edges;
    }

    [MethodImpl(Jit.InnerLoop)]
    private static Sums[] SumUp(ScoredRows rows, double[] predictions, double[] edges, double centre)
    {
        var sums = new Sums[edges.Length + 1];
        for (int bin = 0; bin < sums.Length; bin++)
            sums[bin] = new Sums();
        for (int row = 0; row < rows.Length; row++)
        {
            // Counting the few edges is quicker than a search, whose branches cannot be predicted.
            int bin = 0;
            foreach (double edge in edges)
                bin += predictions[row] >= edge ? 1 : 0;
            if (rows.Weights[row] > 0)
                sums[bin].Add(rows.Size(row), rows.Weights[row], predictions[row], rows.Labels[row] - centre);
        }

        return sums;
    }

    private static List<Sums> MergeSmall(Sums[] sums)
    {
        List<Sums> bins = [sums[0]];
        foreach (Sums next in sums.AsSpan(1))
        {
            if (bins[^1].IsLargeEnough)
                bins.Add(next);
            else
                bins[^1].Add(next);
        }

        // What is left joins the bins before it, as many as it takes.
        while (bins.Count > 1 && !bins[^1].IsLargeEnough)
        {
            bins[^2].Add(bins[^1]);
            bins.RemoveAt(bins.Count - 1);
        }

        return bins[^1].IsLargeEnough ? bins : [];
    }

    private sealed class Sums
    {
        private double _rows, _weight, _squaredWeight, _predicted, _label, _squaredLabel;

        /// <summary>By the effective number of rows: a mean that one heavy row decides would show that row.</summary>
        public bool IsLargeEnough => _rows > 0 && _weight * _weight / _squaredWeight > FewestRows - 1e-9;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double rows, double weight, double predicted, double label)
        {
            _rows += rows;
            _weight += weight;
            _squaredWeight += weight * weight / rows;
            _predicted += weight * predicted;
            _label += weight * label;
            _squaredLabel += weight * label * label;
        }

        public void Add(Sums other)
        {
            _rows += other._rows;
            _weight += other._weight;
            _squaredWeight += other._squaredWeight;
            _predicted += other._predicted;
            _label += other._label;
            _squaredLabel += other._squaredLabel;
        }

        public CalibrationBin ToBin(double centre)
        {
            double mean = _label / _weight, deviation = Math.Sqrt(Math.Max(0, _squaredLabel / _weight - mean * mean));
            return new CalibrationBin((long)Math.Round(_rows), _predicted / _weight, centre + mean, deviation);
        }
    }
}
