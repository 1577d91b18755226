namespace Microsoft.ML.UniLasso.Families;

/// <summary>
/// Where a feature is 0, leaving row i out changes its fit by (a uᵢ + b tᵢ) / (1 − c uᵢ), with vectors u and t that all
/// features share. If u is uniform that is a mix of 1 and t; otherwise its series in c uᵢ is a mix of a few more.
/// </summary>
internal sealed class LeverageSeries
{
    private const int Terms = 3;

    private readonly double? _uniform;

    /// <param name="u">Each row's working weight.</param>
    /// <param name="t">Its working weight times its response.</param>
    /// <param name="rows">The weights, and the rows that are too heavy for the series.</param>
    /// <param name="unitWeight">See <see cref="StageOneSettings.UnitWeight"/>.</param>
    public LeverageSeries(double[] u, double[] t, RowSums rows, double? unitWeight)
    {
        if (unitWeight is { } unit)
            (u, t) = (OfOneCount(u, rows.Values[0], unit), OfOneCount(t, rows.Values[0], unit));
        _uniform = RowSums.Uniform(u);
        Vectors = _uniform is not null
            ? [t]
            : [.. Enumerable.Range(0, Terms).SelectMany(power => new[] { Times(u, power), Times(t, power) })];

        double[] Times(double[] values, int power) =>
            [.. values.Select((value, row) => rows.IsHeavy[row] ? 0 : value * Math.Pow(u[row], power))];
    }

    public double[][] Vectors { get; }

    /// <summary>Writes the multiples of <see cref="Vectors"/>, and returns the constant.</summary>
    public double Mix(double a, double b, double c, Span<double> mix)
    {
        if (_uniform is { } u)
        {
            mix[0] = b / (1 - c * u);
            return a * u / (1 - c * u);
        }

        for (int term = 0; term < Terms; term++)
        {
            (mix[2 * term], mix[2 * term + 1]) = (a, b);
            (a, b) = (a * c, b * c);
        }

        return 0;
    }

    private static double[] OfOneCount(double[] values, double[] weights, double unit) =>
        [.. values.Select((value, row) => weights[row] > 0 ? value / weights[row] * unit : 0)];
}
