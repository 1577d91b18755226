using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Data;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Genomics.Loading;
using Microsoft.ML.UniLasso.Genomics.Mpi;
using Microsoft.ML.UniLasso.Genomics.Packed;

namespace Microsoft.ML.UniLasso.Genomics.Fitting;

/// <summary>What the trainers see of loaded PLINK files. Each fit maps the files for itself.</summary>
internal sealed class PlinkSource(
    Cohort cohort, LoadedVariants variants, IReadOnlyList<string> warnings, MpiSession? mpi) : GenotypeSource
{
    public override int SampleCount => cohort.Samples.Length;

    public override int VariantCount => variants.Table.VariantCount;

    public override IReadOnlyList<string> Covariates { get; } =
        [.. cohort.CovariateSlots.Select(slot => slot.SlotName)];

    public override IReadOnlyList<string> Warnings => warnings;

    public override FeatureMatrix Open(int[] sampleOfRow, FitContext context)
    {
        var order = new SampleOrder(sampleOfRow, cohort.Ids.Length);
        return mpi is null
            ? new PackedFeatures(variants.Table.Map(), variants.Means, cohort.Covariates, order)
            : MpiFeatures.Open(mpi.Ranks, variants, cohort.Covariates, order, context);
    }
}
