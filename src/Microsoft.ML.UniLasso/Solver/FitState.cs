using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>Where one fit stands. Only the columns of the working set may be non-zero, and only their gradients are current.</summary>
internal sealed class FitState(PathProblem problem, double tolerance)
{
    private readonly List<int> _working = [];
    private readonly bool[] _isWorking = new bool[problem.Penalties.Length];
    private readonly double[] _penalties = problem.Penalties;
    private readonly bool _nonNegative = problem.NonNegative;

    // A violation this small would gain far less than the tolerance.
    private readonly double _relativeSlack = 1 + 0.1 * Math.Sqrt(tolerance);

    public PathProblem Problem => problem;

    public double Lambda { get; set; }

    /// <summary>Gradients below this are float32 rounding.</summary>
    public double GradientNoise { get; set; }

    public double[] Coefficients { get; } = new double[problem.Penalties.Length];

    /// <summary>Each column's product with the residual: minus the loss's gradient.</summary>
    public double[] Pulls { get; } = new double[problem.Penalties.Length];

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

    /// <summary>Whether a coefficient may move without first violating its bound: it is not 0, or it is the intercept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsFree(int column) => Coefficients[column] != 0 || column == problem.Columns.Intercept;

    /// <summary>The part of a pull that the bound on the coefficient lets act.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Usable(double pull) => _nonNegative ? pull : Math.Abs(pull);

    /// <summary>Positive if a coefficient at 0 should leave it. For a column that is left out, never.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Violation(int column, double pull, double lambda) => Usable(pull) - lambda * _penalties[column] * _relativeSlack - GradientNoise;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Violation(int column) => Violation(column, Pulls[column], Lambda);

    [MethodImpl(Jit.InnerLoop)]
    public double Penalty()
    {
        double sum = 0;
        foreach (int column in Working)
            sum += _penalties[column] * Math.Abs(Coefficients[column]);
        return Lambda * sum;
    }
}
