using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Model;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>What stage 1 made of a feature. From <see cref="Dominated"/> on, it is left out.</summary>
internal enum FeatureStatus : byte
{
    /// <summary>Stage 2 may select it.</summary>
    Candidate,
    Covariate,

    /// <summary>A covariate that the others determine, such as the last of a full one-hot set.</summary>
    RedundantCovariate,
    Offset,

    /// <summary>One row holds nearly all of its variation. Its fit there would set λ for all features.</summary>
    Dominated,
    Constant,
    SeenOnce,
    NoScore,

    /// <summary>Its penalty factor is infinite.</summary>
    Excluded,
}

/// <summary>Each feature's own fit and moments.</summary>
internal sealed class FeatureSummary(int count)
{
    public double[] Slopes { get; } = new double[count];

    public double[] Intercepts { get; } = new double[count];

    public double[] Means { get; } = new double[count];

    public double[] Deviations { get; } = new double[count];

    public FeatureStatus[] Statuses { get; } = new FeatureStatus[count];

    /// <summary>See <see cref="Line.IsUnbounded"/>.</summary>
    public bool[] IsUnbounded { get; } = new bool[count];

    public int CandidateCount => MemoryMarshal.AsBytes(Statuses.AsSpan()).Count((byte)FeatureStatus.Candidate);

    public bool IsLeftOut(int feature) => Statuses[feature] >= FeatureStatus.Dominated;

    public int[] Where(Func<int, bool> condition) => [.. Enumerable.Range(0, count).Where(condition)];

    /// <summary>The statuses of some features, which is all that a refit reads of the full-data summary.</summary>
    public FeatureSummary StatusesOf(int[] features)
    {
        var picked = new FeatureSummary(features.Length);
        for (int k = 0; k < features.Length; k++)
            picked.Statuses[k] = Statuses[features[k]];
        return picked;
    }

    /// <summary>Notes a candidate's own fit, once its mean is known.</summary>
    public void SetLine(int feature, Line line)
    {
        (Slopes[feature], Intercepts[feature]) = (line.Slope, line.Level - line.Slope * Means[feature]);
        IsUnbounded[feature] = line.IsUnbounded;
    }

    public FeatureTable ToTable(TrainingData data, FeatureRoles roles)
    {
        SlotMap slots = data.Features.Slots;
        return new FeatureTable(data.Names, slots.BySlot(Slopes), slots.BySlot(Intercepts))
        {
            StandardDeviations = slots.BySlot(Deviations),
            Covariates = Array.ConvertAll(roles.Covariates, slots.SlotOf),
            Offset = roles.Offset is { } offset ? slots.SlotOf(offset) : null,
        };
    }
}
