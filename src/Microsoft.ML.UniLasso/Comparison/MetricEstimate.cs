using System.Globalization;

namespace Microsoft.ML.UniLasso;

/// <summary>One metric of one candidate, over the folds.</summary>
public sealed class MetricEstimate
{
    private MetricEstimate(double mean, double? standardError, double?[] foldValues)
    {
        Mean = mean;
        StandardError = standardError;
        FoldValues = Array.AsReadOnly(foldValues);
    }

    /// <summary>The mean of the folds' values, each counting by the weight of its rows.</summary>
    public double Mean { get; }

    /// <summary>The standard error of that mean; null if only one fold has a value.</summary>
    public double? StandardError { get; }

    /// <summary>The value in each fold; null where it is undefined, as AUC is in a fold with one class.</summary>
    public IReadOnlyList<double?> FoldValues { get; }

    /// <summary>
    /// The mean and its standard error, such as <c>0.449 ± 0.015</c>, rounded to two digits of the error.
    /// </summary>
    public override string ToString()
    {
        var invariant = CultureInfo.InvariantCulture;
        if (StandardError is not { } error)
            return Mean.ToString("G4", invariant);
        int decimals = error > 0 ? 1 - (int)Math.Floor(Math.Log10(error)) : int.MaxValue;
        if (decimals > 6 || Math.Abs(Mean) >= 1e9)
            return string.Create(invariant, $"{Mean:G4} ± {error:G2}");
        double unit = Math.Pow(10, -decimals);
        string Rounded(double value) =>
            (Math.Round(value / unit) * unit).ToString("N" + Math.Max(decimals, 0).ToString(invariant), invariant);
        return $"{Rounded(Mean)} ± {Rounded(error)}";
    }

    /// <summary>Averages the finite values; null if there are none.</summary>
    internal static MetricEstimate? From(double[] values, double[] weights)
    {
        int[] folds = Enumerable.Range(0, values.Length).Where(fold => double.IsFinite(values[fold])).ToArray();
        if (folds.Length == 0)
            return null;
        double total = folds.Sum(fold => weights[fold]);
        double mean = folds.Sum(fold => weights[fold] * values[fold]) / total;
        double variance = folds.Sum(fold => weights[fold] * Math.Pow(values[fold] - mean, 2)) / total;
        return new MetricEstimate(
            mean,
            folds.Length > 1 ? Math.Sqrt(variance / (folds.Length - 1)) : null,
            Array.ConvertAll(values, value => double.IsFinite(value) ? value : (double?)null));
    }
}
