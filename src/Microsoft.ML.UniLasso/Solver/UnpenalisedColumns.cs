using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Numerics;
using Microsoft.ML.UniLasso.Numerics.Kernels;

namespace Microsoft.ML.UniLasso.Solver;

/// <summary>The columns of the null model.</summary>
internal static class UnpenalisedColumns
{
    // A column of which the others leave less than this share of the variance is too close to them for float32.
    private const double Aliased = 1e-7;

    /// <summary>All of them, ascending. A loss that holds nothing to learn from has none.</summary>
    public static int[] Of(PathProblem problem)
    {
        var columns = new List<int>();
        ReadOnlySpan<double> weights = problem.Loss.IsDegenerate ? [] : problem.Penalty.L1;
        for (int column = 0; column < weights.Length; column++)
        {
            if (weights[column] == 0 && problem.Penalty.IsUnpenalised(column))
                columns.Add(column);
        }

        return [.. columns];
    }

    /// <summary>
    /// The columns without each free one that earlier free ones span, under the curvature that the loss holds. Only
    /// rounding would decide its coefficient, so it stays at 0. The column of ones counts as the earliest.
    /// </summary>
    public static int[] WithoutAliased(int[] columns, PathProblem problem, Workers workers)
    {
        (ColumnStore store, Loss loss) = (problem.Columns, problem.Loss);
        using var scratch = new RowScratch(store.AllRows.Length);
        using var factor = new LdlFactor();
        factor.Reserve(columns.Length + 1);
        RowVector remainder = scratch.Rent(), product = scratch.Rent();
        double[] entries = new double[factor.Capacity], shares = new double[factor.Capacity];
        int[] spanning = new int[columns.Length], order = [.. columns];
        if (order is [.., int last] && last == store.Intercept)
            order = [last, .. columns.AsSpan(0, columns.Length - 1)];

        var kept = new List<int>(columns);
        foreach (int column in Array.FindAll(order, problem.Penalty.IsFree))
        {
            workers.ThrowIfCanceled();
            int count = factor.Size;
            spanning[count] = column;
            Array.Clear(entries);
            loss.ApplyCurvature(store.Expand(column, product), product);
            store.Correlate(spanning.AsSpan(0, count + 1), [product], store.AllRows, entries);
            double diagonal = entries[count];
            entries[count] = 0;

            // What the others leave is formed row by row, since the pivot itself would be lost in rounding.
            entries.CopyTo(shares, 0);
            factor.Solve(shares);
            shares[count] = -1;
            store.Combine(spanning.AsSpan(0, count + 1), shares, store.AllRows, remainder);
            loss.ApplyCurvature(remainder, product);
            double unexplained = MatrixKernels.Dot(remainder, product);
            if (unexplained <= Aliased * Math.Max(diagonal, loss.TotalCurvature))
                kept.Remove(column);
            else
                factor.Append(entries, Math.Max(factor.Eliminate(entries, diagonal), unexplained));
        }

        return [.. kept];
    }
}
