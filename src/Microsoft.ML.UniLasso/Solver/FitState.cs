using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// Where one fit stands. Invariant: only the columns of the working set may be non-zero, and theirs are the gradients
/// that every evaluation of the loss brings up to date.
/// </summary>
internal sealed class FitState(PathProblem problem, double tolerance) : IDisposable
{
    private readonly List<int> _working = [];
    private readonly bool[] _isWorking = new bool[problem.Columns.ColumnCount];

    public PathProblem Problem => problem;

    public Penalty Penalty { get; } = problem.Penalty;

    /// <summary>Row vectors that live as long as the fit.</summary>
    public RowScratch Scratch { get; } = new(problem.Columns.AllRows.Length);

    public bool HasRidge { get; } = problem.Penalty.HasRidge();

    /// <summary>The Hessian of squared error, once so many columns are active that it is worth having.</summary>
    public FoldGram? Gram { get; set; }

    public double Lambda { get; set; }

    /// <summary>KKT checks multiply λ by this. A smaller violation would gain far less than the tolerance.</summary>
    public double LambdaSlack { get; } = 1 + 0.1 * Math.Sqrt(tolerance);

    /// <summary>Gradients below this are float32 rounding.</summary>
    public double GradientNoise { get; set; }

    public double[] Coefficients { get; } = new double[problem.Columns.ColumnCount];

    /// <summary>
    /// Each column's product with the residual. "Gradient" always means this one, of the log-likelihood: the loss falls
    /// along it.
    /// </summary>
    public double[] Gradients { get; } = new double[problem.Columns.ColumnCount];

    public ReadOnlySpan<int> Working => CollectionsMarshal.AsSpan(_working);

    public bool IsWorking(int column) => _isWorking[column];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddToWorking(int column)
    {
        if (!_isWorking[column])
            _working.Add(column);
        _isWorking[column] = true;
    }

    /// <summary>Empties the working set, and so sets every coefficient to 0.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Clear()
    {
        foreach (int column in Working)
            (_isWorking[column], Coefficients[column]) = (false, 0);
        _working.Clear();
    }

    /// <summary>Whether the objective is smooth in a coefficient where it stands: it is not 0, or it is free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSmooth(int column) => Coefficients[column] != 0 || Penalty.IsFree(column);

    /// <summary>Has the sign of the side of 0 that a coefficient is on, or that its gradient points to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Side(int column) => Coefficients[column] != 0 ? Coefficients[column] : Gradients[column];

    /// <summary>How fast the objective falls as a coefficient rises, on that side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Slope(int column) =>
        Gradients[column] - Lambda * Penalty.Slope(column, Coefficients[column], Side(column));

    /// <summary>Positive if a coefficient at 0 violates its KKT condition. A column that is left out cannot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Violation(int column, double gradient, double lambda) =>
        Penalty.Steepness(column, gradient) - lambda * LambdaSlack * Penalty.L1[column] - GradientNoise;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Violation(int column) => Violation(column, Gradients[column], Lambda);

    /// <summary>The objective less the loss.</summary>
    [MethodImpl(Jit.InnerLoop)]
    public double PenaltyValue()
    {
        double sum = 0;
        foreach (int column in Working)
            sum += Penalty.Value(column, Coefficients[column]);
        return Lambda * sum;
    }

    public void Dispose() => Scratch.Dispose();
}
