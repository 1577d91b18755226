namespace Microsoft.ML.UniLasso.Families;

/// <summary>
/// Rows of a survival study. A row is at risk, within its stratum, after its entry and up to its time.
/// </summary>
/// <param name="Times">When the event happened, or observation ended. The array may be padded.</param>
/// <param name="Events">False for a censored row.</param>
internal sealed record SurvivalOutcomes(double[] Times, bool[] Events)
{
    /// <summary>Each before its row's time; null if all rows are at risk from the start.</summary>
    public double[]? Entries { get; init; }

    /// <summary>Ids from 0; null if there is one stratum.</summary>
    public int[]? Strata { get; init; }

    public int Length => Events.Length;

    public int StratumOf(int row) => Strata?[row] ?? 0;

    /// <summary>Some of the rows, in the given order.</summary>
    public SurvivalOutcomes Pick(int[] rows) => new(Pick(Times, rows), Pick(Events, rows))
    {
        Entries = Entries is null ? null : Pick(Entries, rows),
        Strata = Strata is null ? null : Pick(Strata, rows),
    };

    public static T[] Pick<T>(T[] values, int[] rows) => Array.ConvertAll(rows, row => values[row]);

    /// <summary>The rows of each stratum that has any.</summary>
    public IEnumerable<int[]> RowsByStratum() => Strata is null
        ? [[.. Enumerable.Range(0, Length)]]
        : Enumerable.Range(0, Length).GroupBy(row => Strata[row]).Select(rows => rows.ToArray());
}
