namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>Deals survival rows into folds, with the events and the strata spread evenly.</summary>
internal static class SurvivalFolds
{
    /// <param name="events">1 for an event, and 0 for a censored row.</param>
    /// <param name="strata">Ids from 0, or null.</param>
    /// <param name="groups">The sampling key's ids, or null.</param>
    /// <param name="folds">The number wanted.</param>
    /// <param name="seed">The seed of the shuffle.</param>
    public static int[] Assign(int[] events, int[]? strata, int[]? groups, int folds, int seed)
    {
        if (strata is null || groups is not null)
            return FoldAssigner.Assign(events, groups, folds, seed);

        // Small strata, such as matched sets, stay together: spread out, they would leave a fold no rows to compare.
        int count = strata.Max() + 1;
        if (count >= folds && events.Length < 2L * folds * count)
            return FoldAssigner.Assign(events, strata, folds, seed);
        int[] classes = [.. events.Select((happened, row) => happened * count + strata[row])];
        return FoldAssigner.Assign(classes, null, folds, seed);
    }
}
