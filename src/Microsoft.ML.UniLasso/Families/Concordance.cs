using System.Numerics;

namespace Microsoft.ML.UniLasso.Families;

/// <summary>
/// The weighted share of comparable pairs in which the row that failed first has the higher score, in O(n log n). An
/// event is comparable with the rows of its stratum that are at risk at its time and have no event then. Equal scores
/// count as half.
/// </summary>
internal static class Concordance
{
    /// <summary>Harrell's concordance; NaN when no pair is comparable. A row of weight 0 is absent.</summary>
    internal static double Harrell(SurvivalOutcomes rows, double[] scores, double[] weights) =>
        Weighted(rows, scores, weights, static (_, _) => static _ => 1);

    /// <summary>The same without strata or entry times. Empty <paramref name="weights"/> mean equal ones.</summary>
    internal static double Harrell(double[] times, bool[] events, double[] scores, double[] weights) => Harrell(
        new SurvivalOutcomes(times, events), scores, weights.Length > 0 ? weights : Array.ConvertAll(times, _ => 1.0));

    /// <summary>The concordance in which each pair also has a weight that depends on its event's time.</summary>
    /// <param name="rows">In any order.</param>
    /// <param name="scores">Higher for an earlier event.</param>
    /// <param name="weights">A pair weighs the product of its two.</param>
    /// <param name="timeWeights">From one stratum's rows and weights, makes the function that weighs a time.</param>
    internal static double Weighted(
        SurvivalOutcomes rows,
        double[] scores,
        double[] weights,
        Func<SurvivalOutcomes, double[], Func<double, double>> timeWeights)
    {
        double concordant = 0, discordant = 0;
        foreach (int[] members in rows.RowsByStratum())
        {
            SurvivalOutcomes stratum = rows.Pick(members);
            double[] own = SurvivalOutcomes.Pick(weights, members);
            int[] ranks = Rank(SurvivalOutcomes.Pick(scores, members));
            (double right, double wrong) = WeighPairs(stratum, ranks, own, timeWeights(stratum, own));
            concordant += right;
            discordant += wrong;
        }

        return concordant / (concordant + discordant);
    }

    /// <summary>The rows by ascending value.</summary>
    internal static int[] Order(ReadOnlySpan<double> values)
    {
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values.ToArray(), order);
        return order;
    }

    /// <summary>Goes back in time through one stratum, and keeps the rows at risk by the rank of their score.</summary>
    private static (double Concordant, double Discordant) WeighPairs(
        SurvivalOutcomes rows, int[] ranks, double[] weights, Func<double, double> timeWeight)
    {
        int[] order = Order(rows.Times), byEntry = Order(rows.Entries);
        var atRisk = new RankSums(ranks.Length);
        double concordant = 0, discordant = 0;
        for (int end = order.Length, e = byEntry.Length - 1; end > 0;)
        {
            double time = rows.Times[order[end - 1]];
            int start = end - 1;
            while (start > 0 && rows.Times[order[start - 1]] == time)
                start--;
            ReadOnlySpan<int> tied = order.AsSpan(start..end);
            end = start;

            for (; e >= 0 && rows.Entries![byEntry[e]] >= time; e--)
                atRisk.Add(ranks[byEntry[e]], -weights[byEntry[e]]);
            foreach (int row in tied)
            {
                if (!rows.Events[row])
                    atRisk.Add(ranks[row], weights[row]);
            }

            foreach (int row in tied)
            {
                if (!rows.Events[row] || weights[row] == 0)
                    continue;
                (double below, double equal, double above) = atRisk.Around(ranks[row]);
                double weight = below + equal + above > 0 ? weights[row] * timeWeight(time) : 0;
                concordant += weight * (below + equal / 2);
                discordant += weight * (above + equal / 2);
            }

            foreach (int row in tied)
            {
                if (rows.Events[row])
                    atRisk.Add(ranks[row], weights[row]);
            }
        }

        return (concordant, discordant);
    }

    /// <summary>Ranks from 0, which equal scores share.</summary>
    private static int[] Rank(ReadOnlySpan<double> scores)
    {
        int[] order = Order(scores), ranks = new int[scores.Length];
        for (int i = 1; i < order.Length; i++)
            ranks[order[i]] = scores[order[i]] == scores[order[i - 1]] ? ranks[order[i - 1]] : i;
        return ranks;
    }

    /// <summary>
    /// A binary tree of sums over ranks. A parent is always recomputed from its children, so no sum is a difference,
    /// and the result stays in [0, 1] whatever the weights.
    /// </summary>
    private readonly struct RankSums
    {
        private readonly double[] _sums;
        private readonly int[] _counts;

        public RankSums(int count)
        {
            _counts = new int[BitOperations.RoundUpToPowerOf2((uint)count)];
            _sums = new double[2 * _counts.Length];
        }

        /// <summary>Adds a row, or with a negative weight takes it out again.</summary>
        public void Add(int rank, double weight)
        {
            int node = _counts.Length + rank;
            _counts[rank] += Math.Sign(weight);
            _sums[node] = _counts[rank] == 0 ? 0 : Math.Max(_sums[node] + weight, 0);
            for (double sum = _sums[node]; node > 1; node /= 2)
            {
                sum += _sums[node ^ 1];
                _sums[node / 2] = sum;
            }
        }

        public (double Below, double Equal, double Above) Around(int rank)
        {
            double below = 0, above = 0;
            for (int node = _counts.Length + rank; node > 1; node /= 2)
            {
                int isRight = node & 1;
                below += isRight * _sums[node ^ 1];
                above += (1 - isRight) * _sums[node ^ 1];
            }

            return (below, _sums[_counts.Length + rank], above);
        }
    }
}
