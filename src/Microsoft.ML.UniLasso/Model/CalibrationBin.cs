namespace Microsoft.ML.UniLasso;

/// <summary>At least five rows with similar predictions.</summary>
public sealed class CalibrationBin
{
    internal CalibrationBin(long rowCount, double predicted, double actual, double actualStandardDeviation)
    {
        RowCount = rowCount;
        Predicted = predicted;
        Actual = actual;
        ActualStandardDeviation = actualStandardDeviation;
    }

    /// <summary>The number of rows.</summary>
    public long RowCount { get; }

    /// <summary>Their mean prediction: a label, a count or a probability.</summary>
    public double Predicted { get; }

    /// <summary>Their mean label; in classification, the share that is true.</summary>
    public double Actual { get; }

    /// <summary>The standard deviation of their labels.</summary>
    public double ActualStandardDeviation { get; }
}
