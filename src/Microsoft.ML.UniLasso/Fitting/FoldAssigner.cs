namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Deals rows into folds at random.</summary>
internal static class FoldAssigner
{
    /// <summary>
    /// A fold for each row, such that each stratum is spread evenly and no group is split. Strata and groups are ids
    /// from 0. With fewer groups than folds, only the first folds are used.
    /// </summary>
    public static int[] Assign(int[] strata, int[]? groups, int folds, int seed)
    {
        if (strata.Length == 0)
            return [];
        var random = new Random(seed);
        return groups is null ? DealRows(strata, folds, random) : DealGroups(strata, groups, folds, random);
    }

    /// <summary>The rows by ascending key, and in their own order where keys are equal. Keys are ids from 0.</summary>
    public static int[] SortBy(int[] keys, int[] rows)
    {
        int[] next = new int[keys.Max() + 2];
        foreach (int row in rows)
            next[keys[row] + 1]++;
        for (int key = 1; key < next.Length; key++)
            next[key] += next[key - 1];
        int[] sorted = new int[rows.Length];
        foreach (int row in rows)
        {
            sorted[next[keys[row]]] = row;
            next[keys[row]]++;
        }

        return sorted;
    }

    private static int[] DealRows(int[] strata, int folds, Random random)
    {
        int[] rows = Enumerable.Range(0, strata.Length).ToArray();
        random.Shuffle(rows);
        rows = SortBy(strata, rows);
        int[] assigned = new int[rows.Length];
        for (int position = 0; position < rows.Length; position++)
            assigned[rows[position]] = position % folds;
        return assigned;
    }

    /// <summary>
    /// Largest group first, each goes to the fold that has least of its strata so far, as a share of their totals.
    /// </summary>
    private static int[] DealGroups(int[] strata, int[] groups, int folds, Random random)
    {
        int[][] members =
            [.. Enumerable.Range(0, groups.Length).GroupBy(row => groups[row]).Select(group => group.ToArray())];
        random.Shuffle(members);
        folds = Math.Min(folds, members.Length);
        double[] totals = new double[strata.Max() + 1];
        foreach (int stratum in strata)
            totals[stratum]++;

        int[,] held = new int[folds, totals.Length];
        int[] sizes = new int[folds];
        int[] assigned = new int[strata.Length];
        foreach (int[] rows in members.OrderByDescending(rows => rows.Length))
        {
            double Crowding(int fold) => rows.Sum(row => held[fold, strata[row]] / totals[strata[row]]);
            int best = Enumerable.Range(0, folds).MinBy(fold => (Crowding(fold), sizes[fold]));
            sizes[best] += rows.Length;
            foreach (int row in rows)
            {
                assigned[row] = best;
                held[best, strata[row]]++;
            }
        }

        return assigned;
    }
}
