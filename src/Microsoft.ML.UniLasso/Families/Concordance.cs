namespace Microsoft.ML.UniLasso.Families;

/// <summary>
/// The weighted share of comparable pairs in which the row that failed first has the higher score, in O(n log n). An event is
/// comparable with every later row and with rows censored at its own time. Equal scores count as half.
/// </summary>
internal static class Concordance
{
    /// <summary>Harrell's concordance; NaN when no pair is comparable. Empty <paramref name="weights"/> mean equal ones.</summary>
    internal static double Harrell(ReadOnlySpan<double> times, ReadOnlySpan<bool> events, ReadOnlySpan<double> scores, ReadOnlySpan<double> weights) =>
        Weighted(times, events, scores, weights, static _ => 1);

    /// <summary>The concordance in which each pair also weighs <paramref name="timeWeight"/> of its event's time.</summary>
    internal static double Weighted(
        ReadOnlySpan<double> times, ReadOnlySpan<bool> events, ReadOnlySpan<double> scores, ReadOnlySpan<double> weights, Func<double, double> timeWeight)
    {
        int[] ranks = Rank(scores);
        int[] order = Order(times);
        var outlived = new RankSums(ranks.Length);
        double concordant = 0, discordant = 0;
        for (int end = order.Length, start; end > 0; end = start)
        {
            double time = times[order[end - 1]];
            start = end - 1;
            while (start > 0 && times[order[start - 1]] == time)
                start--;
            ReadOnlySpan<int> tied = order.AsSpan(start..end);

            foreach (int row in tied)
            {
                if (!events[row])
                    outlived.Add(ranks[row], Weight(weights, row));
            }

            foreach (int row in tied)
            {
                if (!events[row] || Weight(weights, row) == 0)
                    continue;
                double weight = Weight(weights, row) * timeWeight(time), halfTies = outlived.At(ranks[row]) / 2;
                concordant += weight * (outlived.Below(ranks[row]) + halfTies);
                discordant += weight * (outlived.Above(ranks[row]) + halfTies);
            }

            foreach (int row in tied)
            {
                if (events[row])
                    outlived.Add(ranks[row], Weight(weights, row));
            }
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

    private static double Weight(ReadOnlySpan<double> weights, int row) => weights.IsEmpty ? 1 : weights[row];

    /// <summary>Ranks from 0, which equal scores share.</summary>
    private static int[] Rank(ReadOnlySpan<double> scores)
    {
        int[] order = Order(scores), ranks = new int[scores.Length];
        for (int i = 1; i < order.Length; i++)
            ranks[order[i]] = scores[order[i]] == scores[order[i - 1]] ? ranks[order[i - 1]] : i;
        return ranks;
    }

    /// <summary>A Fenwick tree in each direction: no sum is a difference, so the result stays in [0, 1] whatever the weights.</summary>
    private readonly struct RankSums(int count)
    {
        private readonly double[] _at = new double[count], _upward = new double[count + 1], _downward = new double[count + 1];

        public void Add(int rank, double weight)
        {
            _at[rank] += weight;
            Add(_upward, rank, weight);
            Add(_downward, _at.Length - 1 - rank, weight);
        }

        public double At(int rank) => _at[rank];

        public double Below(int rank) => SumBefore(_upward, rank);

        public double Above(int rank) => SumBefore(_downward, _at.Length - 1 - rank);

        private static void Add(double[] tree, int position, double weight)
        {
            for (int node = position + 1; node < tree.Length; node += node & -node)
                tree[node] += weight;
        }

        private static double SumBefore(double[] tree, int position)
        {
            double sum = 0;
            for (int node = position; node > 0; node -= node & -node)
                sum += tree[node];
            return sum;
        }
    }
}
