using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Columns;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>
/// Σ (L1ⱼ |βⱼ| + Ridgeⱼ βⱼ² / 2), and the bounds βⱼ ≥ 0. A column without either weight is unpenalised, and if it has
/// no bound either, it is free. A fit only reads its penalty, so fits may share one.
/// </summary>
internal sealed class Penalty
{
    /// <summary>A penalty that leaves every column out, until it is set.</summary>
    public Penalty(int columnCount)
        : this(new double[columnCount], new double[columnCount], new bool[columnCount]) =>
        Array.Fill(L1, double.PositiveInfinity);

    private Penalty(double[] l1, double[] ridge, bool[] nonNegative) =>
        (L1, Ridge, NonNegative) = (l1, ridge, nonNegative);

    /// <summary>Infinite for a column that is left out.</summary>
    public double[] L1 { get; }

    /// <summary>It acts on coefficients in units of <see cref="Loss.Scale"/>, as if the label had that unit.</summary>
    public double[] Ridge { get; }

    public bool[] NonNegative { get; }

    /// <summary>Threads may set different columns at once.</summary>
    public void Set(int column, double l1, bool nonNegative = false, double ridge = 0) =>
        (L1[column], NonNegative[column], Ridge[column]) = (l1, nonNegative, ridge);

    public void SetFree(int column) => Set(column, 0);

    public void LeaveOut(int column) => Set(column, double.PositiveInfinity);

    public Penalty Copy() => new([.. L1], [.. Ridge], [.. NonNegative]);

    /// <summary>
    /// A copy that acts as if these columns had been scaled to unit variance where their moments were taken, such as
    /// in a fold. One that is constant there is left out.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Penalty Standardised(int[] columns, ColumnMoments moments)
    {
        Penalty copy = Copy();
        for (int k = 0; k < columns.Length; k++)
        {
            double deviation = moments.Deviation(k);
            copy.L1[columns[k]] = deviation > 0 ? L1[columns[k]] * deviation : double.PositiveInfinity;
            copy.Ridge[columns[k]] *= deviation * deviation;
        }

        return copy;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsLeftOut(int column) => L1[column] == double.PositiveInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsUnpenalised(int column) => L1[column] == 0 && Ridge[column] == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsFree(int column) => IsUnpenalised(column) && !NonNegative[column];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool HasRidge()
    {
        foreach (double weight in Ridge)
        {
            if (weight != 0)
                return true;
        }

        return false;
    }

    /// <summary>The columns that have a penalty and are not left out, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] PenalisedColumns()
    {
        var columns = new List<int>();
        for (int column = 0; column < L1.Length; column++)
        {
            if (!IsLeftOut(column) && !IsUnpenalised(column))
                columns.Add(column);
        }

        return [.. columns];
    }

    /// <summary>One column's term, without λ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value(int column, double coefficient) =>
        L1[column] * Math.Abs(coefficient) + Ridge[column] * coefficient * coefficient / 2;

    /// <summary>The slope of that term, on the side of 0 that has the sign of <paramref name="side"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Slope(int column, double coefficient, double side) =>
        Math.CopySign(L1[column], side) + Ridge[column] * coefficient;

    /// <summary>How steeply the loss falls as a coefficient leaves 0, in the best direction that it may take.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Steepness(int column, double gradient) => NonNegative[column] ? gradient : Math.Abs(gradient);

    /// <summary>The β within its bound that minimises curvature × β² / 2 − target × β + λ × its term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SoftThreshold(int column, double target, double curvature, double lambda)
    {
        double excess = Steepness(column, target) - lambda * L1[column];
        return excess > 0 && curvature > 0 ? Math.CopySign(excess, target) / (curvature + lambda * Ridge[column]) : 0;
    }
}
