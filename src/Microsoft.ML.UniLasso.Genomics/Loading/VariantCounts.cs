using Microsoft.ML.UniLasso.Genomics.Packed;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML.UniLasso.Genomics.Loading;

/// <summary>A variant's copies of the counted allele, and its samples with a genotype, in all of the file.</summary>
internal readonly record struct VariantCounts(int Copies, int Called)
{
    private const int VariantsPerTask = 256;

    /// <summary>What a missing genotype counts as.</summary>
    public float Mean => Called == 0 ? 0 : (float)((double)Copies / Called);

    public double MinorAlleleFrequency => Called == 0 ? 0 : Math.Min(Copies, 2L * Called - Copies) / (2.0 * Called);

    /// <summary>The one pass over the genotypes that loading makes.</summary>
    public static unsafe VariantCounts[] Count(GenotypeTable table, Workers workers)
    {
        using MappedGenotypes genotypes = table.Map();
        var everyone = new SampleMask(table.SampleCount, _ => true);
        var counts = new VariantCounts[table.VariantCount];
        workers.For((counts.Length + VariantsPerTask - 1) / VariantsPerTask, task =>
        {
            int end = Math.Min(counts.Length, (task + 1) * VariantsPerTask);
            for (int variant = task * VariantsPerTask; variant < end; variant++)
            {
                ByGenotype found = everyone.Count(genotypes[variant]);
                counts[variant] = new((int)(2 * found.TwoCopies + found.OneCopy), everyone.Size - (int)found.Missing);
            }
        });
        return counts;
    }
}
