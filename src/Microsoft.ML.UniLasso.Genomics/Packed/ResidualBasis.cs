using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Packed;

/// <summary>
/// Three residuals of a window of λ, and how nearly they span the others. The path is almost straight, so a column's
/// products with the three give those with the rest, to within a bound that Cauchy and Schwarz's inequality makes safe.
/// </summary>
internal sealed class ResidualBasis
{
    public const int Size = 3;

    // Shares of a residual's length: what the float32 products may be off by, and the least that adds a direction.
    private const double Rounding = 1e-6, LeastPivot = 1e-4;

    // Row k holds residual k's coordinates in the orthonormal basis that Gram and Schmidt make of the three.
    private readonly double[] _coordinates, _bounds;
    private readonly int[] _chosen = new int[Size];

    /// <param name="residuals">More than <see cref="Size"/> of them.</param>
    /// <param name="weights">Those under which every column has length 1. A residual is 0 where they are.</param>
    public ResidualBasis(RowVector[] residuals, RowVector weights)
    {
        int count = residuals.Length;
        double[] squares = Array.ConvertAll(residuals, residual => Product(residual, residual, weights));
        double[] left = [.. squares];
        _coordinates = new double[count * Size];
        for (int axis = 0; axis < Size; axis++)
        {
            // The solver needs the last gradient itself. After it comes whichever is farthest from the span so far.
            int pivot = axis == 0 ? count - 1 : Array.IndexOf(left, left.Max());
            _chosen[axis] = pivot;
            if (left[pivot] <= LeastPivot * LeastPivot * squares[pivot])
                continue;

            double length = Math.Sqrt(left[pivot]);
            for (int k = 0; k < count; k++)
            {
                double product = Product(residuals[k], residuals[pivot], weights);
                for (int earlier = 0; earlier < axis; earlier++)
                    product -= _coordinates[k * Size + earlier] * _coordinates[pivot * Size + earlier];
                _coordinates[k * Size + axis] = product / length;
                left[k] -= product * product / (length * length);
            }
        }

        Vectors = Array.ConvertAll(_chosen, k => residuals[k]);
        _bounds = [.. left.Select((rest, k) => 1.001 * Math.Sqrt(Math.Max(rest, 0)) + Rounding * Math.Sqrt(squares[k]))];
    }

    /// <summary>The first is the window's last residual.</summary>
    public RowVector[] Vectors { get; }

    /// <summary>Whether a column's product with residual k surely lies between lower and upper × λₖ, for every k.</summary>
    /// <param name="products">Its products with <see cref="Vectors"/>, which are overwritten.</param>
    /// <param name="lambdas">Each residual's λ.</param>
    /// <param name="lower">The negative limit, or −∞.</param>
    /// <param name="upper">The positive limit.</param>
    [MethodImpl(Jit.InnerLoop)]
    public bool StaysWithin(Span<double> products, double[] lambdas, double lower, double upper)
    {
        for (int axis = 0; axis < Size; axis++)
        {
            ReadOnlySpan<double> own = _coordinates.AsSpan(_chosen[axis] * Size, Size);
            for (int earlier = 0; earlier < axis; earlier++)
                products[axis] -= own[earlier] * products[earlier];
            products[axis] = own[axis] > 0 ? products[axis] / own[axis] : 0;
        }

        for (int k = 0; k < lambdas.Length; k++)
        {
            ReadOnlySpan<double> own = _coordinates.AsSpan(k * Size, Size);
            double estimate = own[0] * products[0] + own[1] * products[1] + own[2] * products[2];
            if (!(estimate + _bounds[k] <= upper * lambdas[k] && estimate - _bounds[k] >= lower * lambdas[k]))
                return false;
        }

        return true;
    }

    /// <summary>Σ a b / w, in double precision.</summary>
    [MethodImpl(Jit.InnerLoop)]
    private static double Product(RowVector a, RowVector b, RowVector weights)
    {
        Span<Vector<float>> x = a.Span.Lanes(), y = b.Span.Lanes(), w = weights.Span.Lanes();
        Vector<float> least = new(1e-37f);
        Vector<double> sum = default;
        for (int i = 0; i < x.Length; i++)
        {
            Vector<float> inverse = Vector<float>.One / Simd.Max(w[i], least);
            sum += Vector.WidenLower(x[i]) * Vector.WidenLower(y[i]) * Vector.WidenLower(inverse)
                + Vector.WidenUpper(x[i]) * Vector.WidenUpper(y[i]) * Vector.WidenUpper(inverse);
        }

        return Vector.Sum(sum);
    }
}
