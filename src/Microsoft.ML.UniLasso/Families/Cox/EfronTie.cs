using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Families.Cox;

/// <summary>
/// Sums over terms of the partial likelihood. A term has a weight m and a denominator D = S − f E, where S is the risk
/// of the risk set, E that of the tied events, and f the fraction of them that has left.
/// </summary>
internal struct TermSums
{
    /// <summary>Σ m / D, the step of the hazard, and Σ m f / D, the part of it that a tied event misses.</summary>
    public double Step, MissedStep;

    /// <summary>Σ m / D², Σ m f / D² and Σ m f² / D².</summary>
    public double Square, SquareOnce, SquareTwice;

    /// <summary>The part of <see cref="Square"/> that a tied event misses.</summary>
    public readonly double MissedSquare => 2 * SquareOnce - SquareTwice;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double weight, double fraction, double denominator)
    {
        double inverse = 1 / denominator, step = weight * inverse, square = step * inverse;
        Step += step;
        MissedStep += fraction * step;
        Square += square;
        SquareOnce += fraction * square;
        SquareTwice += fraction * fraction * square;
    }
}

/// <summary>
/// The d events of one time, by Efron's method: d terms, in which the fractions 0, 1/d, 2/d and so on of their risk
/// have left. As in R's coxph, each term has the events' mean weight.
/// </summary>
internal sealed class EfronTie
{
    // Counts can make millions of events. Terms whose denominators differ by less than this share are then merged.
    private const double MergedShare = 1e-3;

    public EfronTie(int lastRow, int[] eventRows, double weight, double count)
    {
        (LastRow, EventRows) = (lastRow, eventRows);
        var terms = new List<(double, double)>();
        for (double remaining = 1; remaining <= count;)
        {
            double merged = Math.Clamp(Math.Floor(MergedShare * remaining), 1, count + 1 - remaining);
            terms.Add((weight * merged / count, 1 - (remaining + (merged - 1) / 2) / count));
            remaining += merged;
        }

        Terms = [.. terms];
    }

    /// <summary>The row that completes the time's risk set.</summary>
    public int LastRow { get; }

    public int[] EventRows { get; }

    /// <summary>By descending fraction, and so by ascending denominator.</summary>
    public (double Weight, double Fraction)[] Terms { get; }

    /// <summary>The sum of a row quantity over the tied events.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum(double[] values)
    {
        double sum = 0;
        foreach (int row in EventRows)
            sum += values[row];
        return sum;
    }

    /// <summary>Takes the same amount off each tied event's value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Subtract(double amount, double[] values)
    {
        foreach (int row in EventRows)
            values[row] -= amount;
    }

    /// <summary>
    /// What the tie adds to Breslow's loss, Σ m log(D / S), where the events have this share of the risk.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public double LogShrinkage(double share)
    {
        double sum = 0;
        foreach ((double weight, double fraction) in Terms)
            sum += weight * Math.Log(1 - fraction * share);
        return sum;
    }

    [MethodImpl(Jit.InnerLoop)]
    public TermSums Sums(double atRisk, double share)
    {
        TermSums sums = default;
        foreach ((double weight, double fraction) in Terms)
            sums.Add(weight, fraction, atRisk * (1 - fraction * share));
        return sums;
    }
}
