namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>
/// Who is at risk when, whatever the weights. Rows are stored by stratum, and within it by descending time. So a row is
/// at risk at the times of the rows from itself up to its <see cref="Ends"/>, and sums over risk sets are running sums.
/// </summary>
internal sealed class RiskOrder
{
    public RiskOrder(SurvivalOutcomes rows, TieMethod ties)
    {
        (Rows, Ties) = (rows, ties);
        var starts = new List<int>();
        for (int row = 0; row < rows.Length; row++)
        {
            if (row == 0 || rows.StratumOf(row) != rows.StratumOf(row - 1))
                starts.Add(row);
        }

        StratumStarts = [.. starts, rows.Length];
        Ends = new int[rows.Length];
        for (int stratum = 0; stratum < starts.Count; stratum++)
        {
            for (int row = StratumStarts[stratum]; row < StratumStarts[stratum + 1]; row++)
            {
                Ends[row] = FindEnd(row, StratumStarts[stratum + 1]);
                HasLateEntries |= Ends[row] < StratumStarts[stratum + 1];
            }
        }
    }

    public SurvivalOutcomes Rows { get; }

    public TieMethod Ties { get; }

    /// <summary>The first row of each stratum, and then the number of rows.</summary>
    public int[] StratumStarts { get; }

    /// <summary>For each row, the first later row at whose time it is not at risk.</summary>
    public int[] Ends { get; }

    /// <summary>Whether some row enters at or after the earliest time of its stratum.</summary>
    public bool HasLateEntries { get; }

    /// <summary>Whether each risk set holds all rows of later times: one stratum, and no late entry.</summary>
    public bool IsNested => StratumStarts.Length <= 2 && !HasLateEntries;

    /// <summary>Whether a row completes the risk set of its time.</summary>
    public bool IsLastOfItsTime(int row) => row + 1 == Rows.Length
        || Rows.Times[row + 1] != Rows.Times[row]
        || Rows.StratumOf(row + 1) != Rows.StratumOf(row);

    private int FindEnd(int row, int stratumEnd)
    {
        if (Rows.Entries is null)
            return stratumEnd;
        int low = row + 1, high = stratumEnd;
        while (low < high)
        {
            int middle = low + (high - low) / 2;
            (low, high) = Rows.Times[middle] > Rows.Entries[row] ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
