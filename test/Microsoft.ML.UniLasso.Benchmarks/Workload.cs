namespace Microsoft.ML.UniLasso.Benchmarks;

internal enum Pattern
{
    /// <summary>AR(1) features with correlation 0.5, and 20 coefficients of alternating sign.</summary>
    Chain,

    /// <summary>
    /// The paper's medium-SNR design: every pair of features has correlation ±0.5, and a tenth of them matter.
    /// </summary>
    CommonFactor,

    /// <summary>spam.csv.</summary>
    Spam,

    /// <summary>100 standard normal values in each row, in random slots, and 200 coefficients.</summary>
    Sparse,

    /// <summary>As <see cref="Chain"/>, but made row by row while it is read.</summary>
    Streamed,
}

/// <summary>A named problem to time.</summary>
internal sealed record Workload(
    string Name, UniLassoFamily Family, int Rows, int Features,
    Pattern Pattern = Pattern.Chain, bool IsWeighted = false)
{
    public static Workload[] Standard { get; } =
    [
        new("paper", UniLassoFamily.Gaussian, 300, 1_000),
        new("wide", UniLassoFamily.Gaussian, 500, 20_000),
        new("tall", UniLassoFamily.Gaussian, 100_000, 200),
        new("binary-wide", UniLassoFamily.Binomial, 1_000, 5_000),
        new("binary-tall", UniLassoFamily.Binomial, 50_000, 100),
        new("survival-wide", UniLassoFamily.Cox, 240, 5_000),
        new("survival-tall", UniLassoFamily.Cox, 10_000, 100),
    ];

    /// <summary>The lasso's path on these ends with thousands of active features.</summary>
    public static Workload[] Square { get; } =
    [
        new("square", UniLassoFamily.Gaussian, 2_000, 2_000),
        new("square-tall", UniLassoFamily.Gaussian, 5_000, 3_000),
    ];

    public static Workload[] Correlated { get; } =
    [
        new("medium-snr", UniLassoFamily.Gaussian, 300, 1_000, Pattern.CommonFactor),
        new("spam", UniLassoFamily.Binomial, 4_601, 57, Pattern.Spam),
    ];

    public static Workload[] Sparse { get; } =
    [
        new("sparse", UniLassoFamily.Gaussian, 50_000, 100_000, Pattern.Sparse),
        new("sparse-binary", UniLassoFamily.Binomial, 50_000, 100_000, Pattern.Sparse),
        new("sparse-weighted", UniLassoFamily.Gaussian, 50_000, 100_000, Pattern.Sparse, IsWeighted: true),
        new("sparse-binary-weighted", UniLassoFamily.Binomial, 50_000, 100_000, Pattern.Sparse, IsWeighted: true),
        new("sparse-survival", UniLassoFamily.Cox, 50_000, 100_000, Pattern.Sparse),
    ];

    public static Workload Large { get; } = new("large", UniLassoFamily.Gaussian, 10_000, 100_000, Pattern.Streamed);

    public string Shape => $"{Rows:N0} × {Features:N0}";

    public double DenseMegabytes => 4e-6 * Rows * Features;

    /// <summary>The named workloads, or without names the given ones.</summary>
    public static Workload[] Choose(string[] names, params Workload[] defaults)
    {
        Workload[] all = [.. Standard, .. Square, .. Correlated, .. Sparse, Large];
        return names.Length == 0 ? defaults : Array.ConvertAll(names, name =>
            Array.Find(all, workload => workload.Name == name)
            ?? throw new ArgumentException($"There is no workload '{name}'."));
    }
}
