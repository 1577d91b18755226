using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>All that a trainer asks of a fit.</summary>
/// <param name="Family">The loss; binomial for multiclass.</param>
/// <param name="Method">The way to fit.</param>
/// <param name="Options">A private copy of the user's options.</param>
/// <param name="LabelColumnName">The label column, or in survival the time column.</param>
internal sealed record TrainingRequest(
    UniLassoFamily Family, UniLassoMethod Method, UniLassoOptions Options, string LabelColumnName)
{
    public bool IsMulticlass { get; init; }

    public string? EventColumnName { get; init; }

    public string? EntryTimeColumnName { get; init; }

    public string? StrataColumnName { get; init; }

    public TieMethod Ties { get; init; }

    public double[] Horizons { get; init; } = [];

    public int Seed { get; init; }

    public string? TempFolder { get; init; }

    /// <summary>The context's own cancellation flag.</summary>
    public Func<bool>? IsCanceled { get; init; }

    /// <summary>
    /// Whether stage 1 is one Newton step from the model without features even where there are no covariates. That
    /// needs only sums by genotype.
    /// </summary>
    public bool StepsFromNullModel { get; init; }

    public FeatureLayout Layout { get; init; }

    /// <summary>Tests set these to reach, on small data, the code that large data takes.</summary>
    public SolverLimits Limits { get; init; } = new();
}
