using Microsoft.ML.UniLasso.Solver;

namespace Microsoft.ML.UniLasso.Fitting;

/// <summary>The rules for where a path ends, given its fit and its held-out errors so far.</summary>
internal sealed class PathEnd(LabelProblem problem, GridPlan plan, PathRecord record)
{
    // The error is falling if it lost this share over so many points.
    private const int FallingPoints = 5;
    private const double FallingShare = 0.002;

    // It has turned this many points past its minimum if it is clearly higher, and in any case after the second number.
    private const int RisingPoints = 6, StalePoints = 25;

    // Past this share explained, what is left is too small for the grid's usual depth, and for gains judged by the
    // whole.
    private const double NearlyAllExplained = 0.99;

    // About what float32 leaves of an exact fit.
    private const double LeastRemainder = 1e-11;

    /// <summary>Whether a default grid ends at the last point, as far as the training rows can tell.</summary>
    public bool HasLevelled => plan.MayEndEarly && LambdaGrid.EndsEarly(record.Explained, record.BestSingleShare);

    private double Remainder => 1 - record.Explained[^1];

    private bool CanSeparate => problem.Context.Request.Family is UniLassoFamily.Binomial or UniLassoFamily.Cox;

    /// <summary>Whether the held-out error has clearly passed its minimum.</summary>
    public bool HasTurned(ErrorCurve errors)
    {
        int last = errors.Means.Length - 1, since = last - errors.MinimumIndex;
        (double excess, double noise) = errors.Excess(last, errors, errors.MinimumIndex);
        bool isHigher = excess > 2 * noise && excess > FallingShare * problem.SizeOf(errors.Minimum);
        return (since >= RisingPoints && isHigher) || (since >= StalePoints && !HasSmallEffectsLeft());
    }

    /// <summary>Whether the least error is at the end, and a smaller λ would probably lower it further.</summary>
    public bool IsFalling(ErrorCurve? errors)
    {
        if (errors is null || errors.Means.Length <= FallingPoints || errors.MinimumIndex < errors.Means.Length - 2)
            return false;

        // Separated classes and exact fits improve for ever.
        return Remainder > (CanSeparate ? 1e-3 : LeastRemainder)
            && errors.Means[^(1 + FallingPoints)] - errors.Minimum > FallingShare * problem.SizeOf(errors.Minimum);
    }

    /// <summary>Whether a default path that has levelled, or reached the end of its grid, should go on.</summary>
    public bool GoesOn(ErrorCurve? errors) => plan.MayEndEarly
        && (IsFalling(errors) || (HasSmallEffectsLeft() && (errors is null || !HasTurned(errors))));

    /// <summary>
    /// Where a few features explain nearly everything, the others enter only at a λ that is small beside what is left.
    /// The error can be level until then, so the grid's depth is measured against that remainder.
    /// </summary>
    private bool HasSmallEffectsLeft()
    {
        PathPoint last = record.Points[^1];
        double depth = plan.MinRatio * (problem.Settings.IsLasso ? Math.Sqrt(Remainder) : Remainder);
        return !CanSeparate && Remainder is > LeastRemainder and < 1 - NearlyAllExplained
            && last.Columns.Length < problem.Response.RowCount / 4
            && last.Lambda > depth * record.Points[0].Lambda;
    }
}
