using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Genomics.Fitting;
using Microsoft.ML.UniLasso.Genomics.Formats;
using Microsoft.ML.UniLasso.Genomics.Loading;
using Microsoft.ML.UniLasso.Genomics.Packed;

namespace Microsoft.ML.UniLasso.Genomics;

/// <summary>
/// PLINK files as a view with one row for each sample. Its columns are <c>FID</c>, <c>IID</c>, <c>SampleIndex</c> (the
/// position in the .fam file), the phenotypes, and <c>Features</c>: the covariates, then the variants.
/// </summary>
/// <remarks>
/// A variant's slot is named like <c>rs123_A</c>, and counts the copies of that allele, which is the .bim file's first.
/// A missing genotype counts as the variant's mean over all samples of the file. Any ML.NET step can read the view; the
/// uniLasso and lasso trainers fit from the packed genotypes, provided that no step has changed <c>Features</c> or
/// dropped <c>SampleIndex</c>.
/// </remarks>
public sealed class PlinkData : IDataView
{
    internal const string FamilyIdColumn = "FID", IndividualIdColumn = "IID";
    internal const string SampleIndexColumn = "SampleIndex", FeatureColumn = "Features";

    /// <param name="files">The genotypes.</param>
    /// <param name="options">What else to load.</param>
    /// <param name="count">Counts every variant's alleles, which is the only reading of the genotypes here.</param>
    internal PlinkData(Fileset files, PlinkOptions options, Func<GenotypeTable, VariantCounts[]> count)
    {
        var warnings = new List<string>();
        Cohort = new Cohort(files.Samples, options, options.MatchTo?.Layout.Covariates, warnings);
        if (options.MatchTo is { } score)
        {
            Layout = score.Layout;
            Variants = LoadedVariants.Match(files, Layout, score.Positions, warnings);
        }
        else
        {
            (Variants, Variant[] kept) = LoadedVariants.Filter(files, options, count, warnings);
            Layout = new SlotLayout(Cohort.CovariateSlots, kept, Variants.Means);
            FilteredVariantCount = files.Variants.Count - kept.Length;
        }

        Warnings = warnings.AsReadOnly();
        Covariates = Array.AsReadOnly(Array.ConvertAll(Layout.Covariates, slot => slot.SlotName));
        Schema = CreateSchema(options.Mpi);
    }

    /// <inheritdoc/>
    public DataViewSchema Schema { get; }

    /// <inheritdoc/>
    public bool CanShuffle => false;

    /// <summary>The number of rows: the samples that have every phenotype and covariate.</summary>
    public int SampleCount => Cohort.Samples.Length;

    /// <summary>The number of samples that were left out because they lack one.</summary>
    public int SkippedSampleCount => Cohort.Ids.Length - SampleCount;

    /// <summary>The number of variants that have a slot.</summary>
    public int VariantCount => Layout.Variants.Length;

    /// <summary>The number of variants that the filters left out.</summary>
    public int FilteredVariantCount { get; }

    /// <summary>The names of the first slots. A category's is like <c>site=Leeds</c>; the commonest has none.</summary>
    public IReadOnlyList<string> Covariates { get; }

    /// <summary>With <see cref="PlinkOptions.MatchTo"/>, the ids of the model's variants that are not here.</summary>
    public IReadOnlyList<string> AbsentVariants => Array.AsReadOnly(Variants.Absent);

    /// <summary>What was left out, or may have been misread.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal Cohort Cohort { get; }

    internal SlotLayout Layout { get; }

    internal LoadedVariants Variants { get; }

    /// <inheritdoc/>
    public long? GetRowCount() => SampleCount;

    /// <inheritdoc/>
    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
        new PlinkCursor(
            Schema, columnsNeeded ?? [], Cohort, () => new FeatureRows(Variants, Cohort.Covariates, Layout.Count));

    /// <inheritdoc/>
    DataViewRowCursor[] IDataView.GetRowCursorSet(
        IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand) => [GetRowCursor(columnsNeeded)];

    private DataViewSchema CreateSchema(MpiSession? mpi)
    {
        var features = new DataViewSchema.Annotations.Builder();
        var sampleIndex = new DataViewSchema.Annotations.Builder();
        Layout.Annotate(features);
        if (Variants.Positions is null)
        {
            var source = new PlinkSource(Cohort, Variants, Warnings, mpi);
            source.Annotate(features);
            source.Annotate(sampleIndex);
        }

        var schema = new DataViewSchema.Builder();
        schema.AddColumn(FamilyIdColumn, TextDataViewType.Instance);
        schema.AddColumn(IndividualIdColumn, TextDataViewType.Instance);
        schema.AddColumn(SampleIndexColumn, NumberDataViewType.Int32, sampleIndex.ToAnnotations());
        foreach (Phenotype phenotype in Cohort.Phenotypes)
        {
            if (phenotype.Name is FamilyIdColumn or IndividualIdColumn or SampleIndexColumn or FeatureColumn or "")
                throw new InvalidDataException($"A phenotype cannot be called '{phenotype.Name}'. Rename it.");
            schema.AddColumn(phenotype.Name, phenotype.Type);
        }

        schema.AddColumn(
            FeatureColumn, new VectorDataViewType(NumberDataViewType.Single, Layout.Count), features.ToAnnotations());
        return schema.ToSchema();
    }
}
