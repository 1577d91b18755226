using Microsoft.ML.UniLasso.Families;
using Microsoft.ML.UniLasso.Genomics.Packed;

namespace Microsoft.ML.UniLasso.Genomics.Fitting;

/// <summary>How a variant varies, by the rules of <see cref="FeatureSample"/> but from sums by genotype.</summary>
/// <param name="weights">The rows' weights.</param>
/// <param name="unitWeight">Where weights are counts, that of one row.</param>
/// <param name="sampleCount">The samples of the file.</param>
internal sealed unsafe class VariantVariation(SampleValues weights, double? unitWeight, int sampleCount)
{
    /// <param name="genotypes">The variant.</param>
    /// <param name="x">Each genotype's dosage, less the weighted mean.</param>
    /// <param name="counts">Each genotype's rows that have weight.</param>
    /// <param name="sums">Their weight.</param>
    public Variation Of(byte* genotypes, ByGenotype x, ByGenotype counts, ByGenotype sums)
    {
        ByGenotype rows = unitWeight is { } unit ? sums * (1 / unit) : counts;
        int values = 0;
        bool isAnySeenOnce = false;
        for (int code = 0; code < ByGenotype.Count; code++)
        {
            // The mean that stands for missing genotypes may be one of the other three values.
            double earlier = 0, all = 0;
            for (int other = 0; other < ByGenotype.Count; other++)
            {
                all += x[other] == x[code] ? rows[other] : 0;
                earlier += x[other] == x[code] && other < code ? rows[other] : 0;
            }

            values += rows[code] > 0 && earlier == 0 ? 1 : 0;
            isAnySeenOnce |= all is > 0 and < 1.5;
        }

        return values <= 1 ? Variation.Constant
            : values == 2 && isAnySeenOnce ? Variation.SeenOnce
            : IsDominated(genotypes, x, sums) ? Variation.Dominated
            : Variation.Varies;
    }

    private bool IsDominated(byte* genotypes, ByGenotype x, ByGenotype sums)
    {
        double variance = sums.Dot(x * x), bar = FeatureSample.DominantLeverage * variance;
        for (int code = 0; code < ByGenotype.Count; code++)
        {
            double share = variance + x[code] * x[code], weight = Math.Min(sums[code], unitWeight ?? weights.Largest);
            if (weight * share > bar && unitWeight is null && !weights.IsUniform)
                weight = HeaviestRow(genotypes, code);
            if (weight * share > bar)
                return weight < 0.5;
        }

        return false;
    }

    private double HeaviestRow(byte* genotypes, int code)
    {
        Span<float> scaled = weights.Scaled.Span;
        float heaviest = 0;
        for (int sample = 0; sample < sampleCount; sample++)
        {
            if (MappedGenotypes.Code(genotypes, sample) == code)
                heaviest = Math.Max(heaviest, scaled[sample]);
        }

        return heaviest * weights.Largest;
    }
}
