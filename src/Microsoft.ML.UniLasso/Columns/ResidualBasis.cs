using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// Three residuals of a KKT check, and how nearly they span the others. The path is almost straight, so a column's
/// products with the three give those with the rest, to within its length times that of what the three miss (Cauchy
/// and Schwarz). Invariant: a column that it clears would have passed the check.
/// </summary>
internal sealed class ResidualBasis
{
    public const int Size = 3;

    // Shares of a residual's length: what its float32 products may be off by, and the least that adds a direction.
    private const double Rounding = 1e-6, LeastPivot = 1e-4;

    private readonly KktCheck _check;
    private readonly int[] _chosen = new int[Size];

    // For each residual, over its λ: the mix of the three that is closest to it, and the length of what that misses.
    private readonly double[] _mixes, _misses;

    /// <param name="check">One that <see cref="Suits"/>.</param>
    /// <param name="inverseWeights">See <see cref="ColumnNorms"/>.</param>
    public ResidualBasis(KktCheck check, double[] inverseWeights)
    {
        RowVector[] residuals = check.Residuals;
        (_check, _mixes, _misses) = (check, new double[residuals.Length * Size], new double[residuals.Length]);
        double[] squares = new double[residuals.Length];
        for (int k = 0; k < squares.Length; k++)
            squares[k] = Product(residuals[k], residuals[k], inverseWeights);

        double[] left = [.. squares], coordinates = Orthogonalise(residuals, inverseWeights, squares, left);
        for (int k = 0; k < residuals.Length; k++)
        {
            Span<double> mix = _mixes.AsSpan(k * Size, Size);
            _misses[k] = 1.001 * Math.Sqrt(Math.Max(left[k], 0)) / check.Lambdas[k];
            for (int axis = Size - 1; axis >= 0; axis--)
            {
                double rest = coordinates[k * Size + axis] / check.Lambdas[k];
                for (int later = axis + 1; later < Size; later++)
                    rest -= mix[later] * coordinates[_chosen[later] * Size + axis];
                double pivot = coordinates[_chosen[axis] * Size + axis];
                mix[axis] = pivot > 0 ? rest / pivot : 0;
                _misses[k] += Rounding * Math.Abs(mix[axis]) * Math.Sqrt(squares[_chosen[axis]]);
            }
        }

        Vectors = [residuals[_chosen[0]], residuals[_chosen[1]], residuals[_chosen[2]]];
    }

    /// <summary>The first is the check's last residual.</summary>
    public RowVector[] Vectors { get; }

    public static bool Suits(KktCheck check) =>
        check.Residuals.Length > Size + 1 && check.Lambdas[^1] > 0 && check.Lambdas[0] < double.PositiveInfinity;

    /// <summary>Records the columns that surely pass, and returns the others. Threads may call it at once.</summary>
    /// <param name="columns">Some of the check's.</param>
    /// <param name="products">Their products with <see cref="Vectors"/>, and a register of room after those.</param>
    /// <param name="lengths">The length of every column of the store.</param>
    /// <param name="unclear">Room for the result.</param>
    [MethodImpl(Jit.InnerLoop)]
    public ReadOnlySpan<int> Clear(ReadOnlySpan<int> columns, double[] products, double[] lengths, int[] unclear)
    {
        KktCheck check = _check;
        int count = 0;
        for (int first = 0; first < columns.Length; first += Vector<double>.Count)
        {
            ReadOnlySpan<int> group = columns.Slice(first, Math.Min(Vector<double>.Count, columns.Length - first));
            double longest = 0;
            foreach (int column in group)
                longest = lengths[column] <= longest ? longest : lengths[column];

            Vector<double> a = new(products, first), b = new(products, columns.Length + first);
            Vector<double> c = new(products, 2 * columns.Length + first);
            Vector<double> highest = new(double.MinValue), lowest = new(double.MaxValue);
            for (int k = 0; k < _misses.Length; k++)
            {
                Vector<double> estimate = a * _mixes[k * Size] + b * _mixes[k * Size + 1] + c * _mixes[k * Size + 2];
                Vector<double> doubt = new(longest * _misses[k]);
                highest = Simd.Max(highest, estimate + doubt);
                lowest = Simd.Min(lowest, estimate - doubt);
            }

            for (int lane = 0; lane < group.Length; lane++)
            {
                int column = group[lane];
                double weight = check.Weights[column];
                check.Gradients[column] = products[first + lane];
                check.FirstViolations[column] = KktCheck.Passed;
                unclear[count] = column;
                count += (highest[lane] <= weight) & (check.NonNegative[column] | (lowest[lane] >= -weight)) ? 0 : 1;
            }
        }

        return unclear.AsSpan(0, count);
    }

    /// <summary>
    /// Chooses the three by pivoted Gram-Schmidt. Returns each residual's coordinates in their orthonormal basis, and
    /// takes the squares of those off <paramref name="left"/>.
    /// </summary>
    private double[] Orthogonalise(RowVector[] residuals, double[] inverseWeights, double[] squares, double[] left)
    {
        double[] coordinates = new double[residuals.Length * Size];
        for (int axis = 0; axis < Size; axis++)
        {
            // The solver needs the last gradient itself. After it comes whichever is farthest from the span so far.
            int pivot = residuals.Length - 1;
            for (int k = 0; axis > 0 && k < residuals.Length; k++)
                pivot = left[k] > left[pivot] ? k : pivot;
            _chosen[axis] = pivot;
            if (left[pivot] <= LeastPivot * LeastPivot * squares[pivot])
                continue;

            double length = Math.Sqrt(left[pivot]);
            for (int k = 0; k < residuals.Length; k++)
            {
                double product = Product(residuals[k], residuals[pivot], inverseWeights);
                for (int earlier = 0; earlier < axis; earlier++)
                    product -= coordinates[k * Size + earlier] * coordinates[pivot * Size + earlier];
                coordinates[k * Size + axis] = product / length;
                left[k] -= product * product / (length * length);
            }
        }

        return coordinates;
    }

    /// <summary>Σ a b / w, in double precision.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private static double Product(RowVector a, RowVector b, double[] inverseWeights)
    {
        Span<Vector<float>> x = a.Span.Lanes(), y = b.Span.Lanes();
        Span<Vector<double>> inverse = inverseWeights.Lanes();
        Vector<double> sum = default;
        for (int i = 0; i < x.Length; i++)
        {
            sum += Vector.WidenLower(x[i]) * Vector.WidenLower(y[i]) * inverse[2 * i]
                + Vector.WidenUpper(x[i]) * Vector.WidenUpper(y[i]) * inverse[2 * i + 1];
        }

        return Vector.Sum(sum);
    }
}
