using MathNet.Numerics.Statistics;

namespace Microsoft.ML.UniLasso.Studies;

/// <summary>A mean over draws.</summary>
internal readonly record struct Estimate(double Mean, double Deviation, int Draws)
{
    public double StandardError => Deviation / Math.Sqrt(Draws);

    public static Estimate Of(IReadOnlyCollection<double> values) =>
        new(values.Mean(), values.StandardDeviation(), values.Count);

    /// <summary>The mean, and in brackets its standard error, to the digits that the error supports.</summary>
    public override string ToString()
    {
        if (!(StandardError > 1e-12))
            return $"{Mean:0.###}";
        string format = $"F{Math.Clamp(-(int)Math.Floor(Math.Log10(StandardError / 3)), 0, 4)}";
        return $"{Mean.ToString(format, null)} ({StandardError.ToString(format, null)})";
    }
}
