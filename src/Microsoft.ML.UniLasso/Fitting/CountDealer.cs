using MathNet.Numerics.Distributions;
using Microsoft.ML.UniLasso.Families;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Deals the rows that a count stands for at random, in time that does not grow with the count.</summary>
internal static class CountDealer
{
    // Up to here a binomial draw is made trial by trial; past it, from the Poisson or normal law that it is close to.
    private const int MostTrials = 200;

    /// <summary>Deals a count among lots of the given sizes.</summary>
    public static double[] Deal(double count, double[] sizes, Random random)
    {
        double[] dealt = new double[sizes.Length];
        double rest = sizes.Sum();
        for (int lot = 0; lot < sizes.Length && count > 0; lot++)
        {
            dealt[lot] = lot == sizes.Length - 1
                ? count
                : Successes(count, Math.Clamp(sizes[lot] / rest, 0, 1), random);
            count -= dealt[lot];
            rest -= sizes[lot];
        }

        return dealt;
    }

    /// <summary>
    /// Folds of rows that are counts. The first of a row's count stays in its fold, which keeps rare classes
    /// stratified, and the others go to any. Dealing them evenly would give every fold the same table, chance included.
    /// </summary>
    /// <param name="ofRow">Each row's fold.</param>
    /// <param name="counts">Each row's count.</param>
    /// <param name="foldCount">The number of folds wanted. Those that stay empty are dropped.</param>
    /// <param name="seed">The seed of the dealing.</param>
    public static Folds DealAmongFolds(int[] ofRow, double[] counts, int foldCount, int seed)
    {
        var random = new Random(seed);
        double[] equal = [.. Enumerable.Repeat(1.0, foldCount)];
        double[][] shares = Array.ConvertAll(equal, _ => new double[ofRow.Length]);
        for (int row = 0; row < ofRow.Length; row++)
        {
            double[] dealt = Deal(counts[row] - 1, equal, random);
            dealt[ofRow[row]]++;
            for (int fold = 0; fold < foldCount; fold++)
                shares[fold][row] = dealt[fold] / counts[row];
        }

        shares = Array.FindAll(shares, fold => Array.Exists(fold, share => share > 0));
        return new Folds(ofRow, shares.Length) { Shares = shares };
    }

    private static double Successes(double trials, double chance, Random random)
    {
        if (trials <= MostTrials)
            return Binomial.Sample(random, chance, (int)trials);
        if (chance > 0.5)
            return trials - Successes(trials, 1 - chance, random);
        double mean = trials * chance;
        double drawn = mean == 0 ? 0
            : mean < 10 ? Poisson.Sample(random, mean)
            : Math.Round(Normal.Sample(random, mean, Math.Sqrt(mean * (1 - chance))));
        return Math.Clamp(drawn, 0, trials);
    }
}
