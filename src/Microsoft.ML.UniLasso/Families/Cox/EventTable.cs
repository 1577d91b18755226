namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>Where the events of one set of weights lie, among rows in descending order of time.</summary>
internal sealed class EventTable
{
    public EventTable(double[] times, bool[] happened, double[] weights)
    {
        (Weights, Own, Tied) = (weights, new double[weights.Length], new double[weights.Length]);
        FirstWeightedRow = Math.Max(Array.FindIndex(weights, weight => weight > 0), 0);
        var lastRows = new List<int>();
        double tied = 0, saturated = 0, total = 0;
        for (int row = 0; row < happened.Length; row++)
        {
            tied += Own[row] = happened[row] ? weights[row] : 0;
            if (tied == 0 || (row + 1 < happened.Length && times[row + 1] == times[row]))
                continue;
            lastRows.Add(row);
            (Tied[row], saturated, total, tied) = (tied, saturated + tied * Math.Log(tied), total + tied, 0);
        }

        lastRows.Reverse();
        (LastRows, Saturated, Total) = ([.. lastRows], saturated, total);
    }

    public int Length => Weights.Length;

    public double[] Weights { get; }

    /// <summary>A row's weight if it is an event, else 0.</summary>
    public double[] Own { get; }

    /// <summary>At the last row of each time, which completes its risk set, the weight of that time's events; elsewhere 0.</summary>
    public double[] Tied { get; }

    /// <summary>Those rows, by ascending time.</summary>
    public int[] LastRows { get; }

    public int FirstWeightedRow { get; }

    /// <summary>Σ d log d: the least that the negative log-likelihood can be.</summary>
    public double Saturated { get; }

    public double Total { get; }
}
