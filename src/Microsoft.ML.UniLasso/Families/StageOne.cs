namespace Microsoft.ML.UniLasso.Families;

/// <summary>What the one-feature fits on one set of weights share.</summary>
/// <param name="Rows">The row quantities that a fit needs, the weights first.</param>
/// <param name="Basis">With a constant, the vectors that make up the fits of rows where a sparse feature is 0.</param>
/// <param name="NullLevel">The intercept of the model without a feature.</param>
/// <param name="CreateFitter">Makes one thread's fitter; null where no slopes are fitted.</param>
internal sealed record StageOne(
    RowSums Rows, double[][] Basis, double NullLevel, Func<UnivariateFitter>? CreateFitter);

/// <summary>How the one-feature models are fitted.</summary>
/// <param name="Steps">The Newton steps of each fit; null for the family's default.</param>
/// <param name="Ridge">Added to each slope's curvature.</param>
/// <param name="IsSparse">Whether the features are stored sparsely.</param>
internal sealed record StageOneSettings(int? Steps, double Ridge, bool IsSparse)
{
    /// <summary>
    /// Where weights are counts: the weight of one counted row, which is all that is left out at a time.
    /// </summary>
    public double? UnitWeight { get; init; }
}

/// <summary>The model Level + Slope × (x − x̄).</summary>
internal readonly record struct Line(double Level, double Slope)
{
    /// <summary>Whether the likelihood has no maximum, but keeps rising as the slope grows.</summary>
    public bool IsUnbounded { get; init; }
}

/// <summary>Fits one feature at a time, in double precision.</summary>
internal abstract class UnivariateFitter
{
    /// <summary>Up to this many Newton steps are taken as they come. More are shortened where they overshoot.</summary>
    protected const int MostPlainSteps = 2;

    protected const int MostHalvings = 60;

    /// <summary>A step that would gain less than this share of the null loss is the last.</summary>
    protected const double Converged = 1e-13;

    /// <inheritdoc cref="WeightedLine.LeastRemainder"/>
    protected const double LeastRemainder = WeightedLine.LeastRemainder;

    public abstract Line Fit(FeatureSample sample);

    /// <summary>After <see cref="Fit"/>: each row's fit had that row been left out, less the line's level.</summary>
    public abstract void LeaveOneOut(FeatureSample sample, Span<double> fits);

    /// <summary>After <see cref="Fit"/>: those values where the feature is 0, as a mix of 1 and the basis.</summary>
    public abstract void MixForZeros(FeatureSample sample, Span<double> mix);

    /// <summary>Plain steps can diverge, or end on the wrong side of 0.</summary>
    protected static bool Agrees(Line line, double scoreAtZero) =>
        double.IsFinite(line.Level + line.Slope) && line.Slope * scoreAtZero > 0;
}
