using Microsoft.ML.UniLasso.Columns;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>Minimise loss(Σ βⱼ columnⱼ) + λ × penalty(β). Every method, family and fold is one of these.</summary>
/// <param name="Columns">The columns, scaled to about unit variance.</param>
/// <param name="Norms">Their exact lengths.</param>
/// <param name="Loss">The loss, which the fit then owns.</param>
/// <param name="Penalty">The weights and the bound of every column, that of ones included.</param>
internal sealed record PathProblem(ColumnStore Columns, ColumnNorms Norms, Loss Loss, Penalty Penalty);

/// <summary>The solution at one λ, in the loss's units: its non-zero coefficients, in no particular order.</summary>
internal sealed record PathPoint(double Lambda, int[] Columns, double[] Values, double Loss, bool Converged);

internal sealed record SolverSettings(double Tolerance, int MostIterations, SolverLimits Limits);

/// <summary>The sizes at which the solver changes its way of working.</summary>
internal sealed record SolverLimits
{
    private const int UsualLargestFactor = 4096;

    /// <summary>
    /// Past this many coefficients, a factorisation costs more time and memory than coordinate descent.
    /// </summary>
    public int LargestFactor { get; init; } = UsualLargestFactor;

    /// <summary>Past this many stored values, fits move in step, so that one KKT pass serves them all.</summary>
    public long SharedPassValues { get; init; } = 1 << 22;

    /// <summary>Least squares turns to the Gram matrix at this many coefficients, if they are a fifth of all.</summary>
    public int GramCoefficients { get; init; } = 100;

    /// <summary>
    /// Least-squares rows are replaced by their moments where that leaves at most this share of them.
    /// </summary>
    public double ReducedRowShare { get; init; } = 0.25;

    /// <summary>
    /// The limits for so many fits of long columns, where a step costs far less than a sweep. A factor may then be as
    /// large as its columns would be at two bits a value, while all the fits' together stay within 512 MB.
    /// </summary>
    public SolverLimits For(int rows, int fits)
    {
        double growth = Math.Min(rows / (8.0 * UsualLargestFactor), 4 / Math.Sqrt(fits));
        return growth > 1 ? this with { LargestFactor = (int)(growth * LargestFactor) } : this;
    }
}
