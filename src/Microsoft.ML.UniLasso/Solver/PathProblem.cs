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
    /// <summary>
    /// Past this many coefficients, a factorisation costs more time and memory than coordinate descent.
    /// </summary>
    public int LargestFactor { get; init; } = 4096;

    /// <summary>Past this many stored values, fits move in step, so that one KKT pass serves them all.</summary>
    public long SharedPassValues { get; init; } = 1 << 22;

    /// <summary>Least squares turns to the Gram matrix at this many coefficients, if they are a fifth of all.</summary>
    public int GramCoefficients { get; init; } = 100;

    /// <summary>
    /// Least-squares rows are replaced by their moments where that leaves at most this share of them.
    /// </summary>
    public double ReducedRowShare { get; init; } = 0.25;
}
