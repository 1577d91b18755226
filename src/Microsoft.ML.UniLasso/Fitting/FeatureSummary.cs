using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>What stage 1 made of a feature.</summary>
internal enum FeatureStatus : byte
{
    Used,

    /// <summary>One row holds nearly all of its variation. Its fit there would set the grid and the choice of λ for all features.</summary>
    Dominated,
    Constant,
    SeenOnce,
    NoScore,
}

/// <summary>Each feature's own fit and moments.</summary>
internal sealed class FeatureSummary(int count)
{
    public double[] Slopes { get; } = new double[count];

    public double[] Intercepts { get; } = new double[count];

    public double[] Means { get; } = new double[count];

    public double[] Deviations { get; } = new double[count];

    public FeatureStatus[] Statuses { get; } = new FeatureStatus[count];

    public bool IsLeftOut(int feature) => Statuses[feature] != FeatureStatus.Used;

    public int[] Where(Func<int, bool> condition) => [.. Enumerable.Range(0, count).Where(condition)];

    public FeatureTable ToTable(FeatureNames names) => new(names, Slopes, Intercepts) { StandardDeviations = Deviations };
}
