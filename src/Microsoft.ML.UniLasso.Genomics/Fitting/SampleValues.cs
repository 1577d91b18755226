using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Genomics.Packed;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Fitting;

/// <summary>A quantity of a fit's rows, in the order of the file, that can be summed by genotype.</summary>
internal sealed class SampleValues
{
    private readonly double _unit;

    /// <param name="byRow">The values. They are 0 in rows without weight.</param>
    /// <param name="weightedRows">The number of rows that have weight.</param>
    /// <param name="order">Where the rows are in the file.</param>
    /// <param name="memory">Where the values go.</param>
    public SampleValues(double[] byRow, int weightedRows, SampleOrder order, RowScratch memory)
    {
        // Scaled, so that the label's units cannot overflow a float.
        Largest = byRow.Max(Math.Abs);
        _unit = Largest > 0 ? Largest : 1;
        Scaled = order.ToSamples(byRow, 1 / _unit, memory.Rent());
        IsUniform = RowSums.Uniform(byRow) > 0 && byRow.Length - byRow.AsSpan().Count(0.0) == weightedRows;
    }

    public double Largest { get; }

    /// <summary>The values over <see cref="Largest"/>.</summary>
    public RowVector Scaled { get; }

    /// <summary>Whether all rows that have weight have one value, so that counting them gives the sums.</summary>
    public bool IsUniform { get; }

    /// <param name="genotypes">A variant.</param>
    /// <param name="counts">Its rows that have weight.</param>
    public unsafe ByGenotype Sum(byte* genotypes, ByGenotype counts) =>
        (IsUniform ? counts : PackedKernels.Plain.SumByGenotype(genotypes, Scaled)) * _unit;
}
