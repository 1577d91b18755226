using Microsoft.ML.Data;

namespace Microsoft.ML.UniLasso.Persistence;

/// <summary>All that is needed to build a transformer.</summary>
internal sealed record FittedModel(
    IReadOnlyList<UniLassoReport> Reports, string FeatureColumnName, VectorDataViewType FeatureType)
{
    /// <summary>The label of a multiclass model, whose key values name the classes; otherwise null.</summary>
    public DataViewSchema.Column? ClassColumn { get; init; }

    /// <summary>Multiclass only: whether <c>Score</c> holds probabilities rather than log-odds.</summary>
    public bool UseProbabilities { get; init; } = true;

    /// <summary>Binary only: the score above which the label is true.</summary>
    public float Threshold { get; init; }

    public bool EmbedReport { get; init; } = true;
}
