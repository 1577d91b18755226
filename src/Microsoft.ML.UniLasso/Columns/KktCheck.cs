using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Columns;

/// <summary>
/// One fit's KKT check, as plain data that could be sent to another process. A column whose coefficient is 0 violates
/// its condition at point k if x · Residuals[k], or without a bound its magnitude, exceeds Lambdas[k] × weight + Noise.
/// </summary>
/// <param name="Columns">The columns to check, ascending.</param>
/// <param name="Residuals">The residual at each point.</param>
/// <param name="Lambdas">Each point's λ; infinite if only the gradients are wanted.</param>
/// <param name="Weights">The L1 weight of every column of the store.</param>
/// <param name="NonNegative">The bound of every column of the store.</param>
/// <param name="Noise">The size of a gradient's rounding.</param>
/// <param name="Gradients">Receives, by column, the product with the last residual.</param>
/// <param name="FirstViolations">Receives, by column, the first point violated, or <see cref="Passed"/>.</param>
internal sealed record KktCheck(
    ReadOnlyMemory<int> Columns,
    RowVector[] Residuals,
    double[] Lambdas,
    double[] Weights,
    bool[] NonNegative,
    double Noise,
    double[] Gradients,
    byte[] FirstViolations)
{
    public const byte Passed = byte.MaxValue;

    /// <summary>With these, a <see cref="ResidualBasis"/> can clear most columns.</summary>
    public ColumnNorms? Norms { get; init; }

    /// <summary>
    /// Writes the results of some of the columns, from their products as <see cref="ColumnStore.Correlate"/> lays them
    /// out. Threads may pass different columns at once.
    /// </summary>
    [MethodImpl(Jit.InnerLoop)]
    public void Record(ReadOnlySpan<int> columns, ReadOnlySpan<double> products)
    {
        const int Piece = 256;
        Span<double> upper = stackalloc double[Piece], lower = stackalloc double[Piece];
        for (int first = 0; first < columns.Length; first += Piece)
        {
            ReadOnlySpan<int> piece = columns.Slice(first, Math.Min(Piece, columns.Length - first));
            ReadOnlySpan<double> last = products[((Lambdas.Length - 1) * columns.Length + first)..];
            for (int k = 0; k < piece.Length; k++)
            {
                int column = piece[k];
                upper[k] = Weights[column];
                lower[k] = NonNegative[column] ? double.NegativeInfinity : -Weights[column];
                Gradients[column] = last[k];
                FirstViolations[column] = Passed;
            }

            for (int point = Lambdas.Length - 1; point >= 0; point--)
            {
                double lambda = Lambdas[point];
                ReadOnlySpan<double> gradients = products.Slice(point * columns.Length + first, piece.Length);
                for (int k = SkipPassing(gradients, lower, upper, lambda); k < piece.Length; k++)
                {
                    if (gradients[k] > lambda * upper[k] + Noise || gradients[k] < lambda * lower[k] - Noise)
                        FirstViolations[piece[k]] = (byte)point;
                }
            }
        }
    }

    /// <summary>A number of leading columns that all pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipPassing(ReadOnlySpan<double> values, Span<double> lower, Span<double> upper, double lambda)
    {
        ReadOnlySpan<Vector<double>> gradients = values.Lanes(), least = lower.Lanes(), most = upper.Lanes();
        int i = 0;
        while (i < gradients.Length && !Vector.GreaterThanAny(gradients[i], most[i] * lambda)
            && !Vector.LessThanAny(gradients[i], least[i] * lambda))
        {
            i++;
        }

        return i * Vector<double>.Count;
    }
}
