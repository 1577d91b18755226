namespace Microsoft.ML.UniLasso.Genomics;

/// <summary>What to load beside the genotypes, and which variants to keep.</summary>
public sealed class PlinkOptions
{
    /// <summary>A file as for plink2's <c>--pheno</c>. Its lines are joined to the samples by id.</summary>
    public string? PhenotypeFile { get; set; }

    /// <summary>
    /// The columns of <see cref="PhenotypeFile"/> to load; by default all. Without that file, <c>PHENO1</c> is the
    /// .fam file's phenotype. A sample that lacks one of them is left out.
    /// </summary>
    /// <remarks>
    /// A column of 1 (control) and 2 (case), where 0 is missing, or of 0 and 1 alone, becomes a <see cref="bool"/>.
    /// Other numbers become a <see cref="float"/>, and categories become text.
    /// </remarks>
    public string[]? Phenotypes { get; set; }

    /// <summary>Phenotypes that are numbers even if their only values are 0, 1 and 2.</summary>
    public string[]? QuantitativePhenotypes { get; set; }

    /// <summary>A file as for plink2's <c>--covar</c>. Its lines are joined to the samples by id.</summary>
    public string? CovariateFile { get; set; }

    /// <summary>
    /// The columns of <see cref="CovariateFile"/> to load, by default all; without that file, columns of
    /// <see cref="PhenotypeFile"/>. The trainers do not penalise them. A sample that lacks one is left out.
    /// </summary>
    public string[]? Covariates { get; set; }

    /// <summary>The number that, like NA, marks a missing phenotype or covariate; null if none does.</summary>
    public double? MissingValue { get; set; } = -9;

    /// <summary>Leaves out variants whose rarer allele has a lower frequency, like plink2's <c>--maf</c>.</summary>
    public double MinimumAlleleFrequency { get; set; }

    /// <summary>Leaves out variants that a larger share of the samples lack, like plink2's <c>--geno</c>.</summary>
    public double MaximumMissingRate { get; set; } = 1;

    /// <summary>
    /// Loads the data for a fitted model to score. The slots are then those that it was trained on, its variants are
    /// found by id and alleles, only they are read, and the filters do not apply.
    /// </summary>
    /// <remarks>
    /// A missing genotype, and a variant that is absent, count as the variant's mean in the training files. It is an
    /// error if more than half of the model's variants are absent. The model's covariates are loaded unless
    /// <see cref="Covariates"/> is empty; their slots are then NaN, which <see cref="PolygenicScore.Compute"/> ignores.
    /// </remarks>
    public PolygenicScore? MatchTo { get; set; }

    /// <summary>The number of threads that count alleles; by default, one per processor.</summary>
    public int? NumberOfThreads { get; set; }

    /// <summary>
    /// On rank 0, shares the variants among the ranks, for loading and for every uniLasso or lasso fit of the data.
    /// Other steps that read <c>Features</c>, such as scoring, run on rank 0 alone.
    /// </summary>
    public MpiSession? Mpi { get; set; }

    /// <summary>Stops the loading with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; set; }

    internal void Validate()
    {
        Require(MinimumAlleleFrequency is >= 0 and <= 0.5, nameof(MinimumAlleleFrequency), "from 0 to 0.5");
        Require(MaximumMissingRate is >= 0 and <= 1, nameof(MaximumMissingRate), "from 0 to 1");
        Require(NumberOfThreads is null or > 0, nameof(NumberOfThreads), "at least 1");
        Require(Mpi is null or { IsRoot: true }, nameof(Mpi), "the session of rank 0. On other ranks, call Serve");

        static void Require(bool holds, string option, string range)
        {
            if (!holds)
                throw new ArgumentOutOfRangeException(option, $"{option} must be {range}.");
        }
    }
}
