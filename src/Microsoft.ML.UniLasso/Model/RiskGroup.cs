namespace Microsoft.ML.UniLasso;

/// <summary>The Kaplan-Meier curve of the rows whose scores are in one third of their fold and stratum.</summary>
public sealed class RiskGroup
{
    internal RiskGroup(string name, long rowCount, long eventCount, double[] times, double[] survivalProbabilities)
    {
        Name = name;
        RowCount = rowCount;
        EventCount = eventCount;
        Times = times.AsReadOnly();
        SurvivalProbabilities = survivalProbabilities.AsReadOnly();
    }

    /// <summary>
    /// "Low risk", "Medium risk" or "High risk". Rows with equal scores stay together, so one may be absent.
    /// </summary>
    public string Name { get; }

    /// <summary>The number of rows.</summary>
    public long RowCount { get; }

    /// <summary>The number of events among them.</summary>
    public long EventCount { get; }

    /// <summary>Evenly spaced times from 0, for as long as at least five rows remain.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The observed chance of surviving beyond each of those times.</summary>
    public IReadOnlyList<double> SurvivalProbabilities { get; }
}
