using Microsoft.ML.UniLasso.Genomics;
using Microsoft.ML.UniLasso.Genomics.Formats;
using Microsoft.ML.UniLasso.Genomics.Loading;
using Microsoft.ML.UniLasso.Genomics.Mpi;
using Microsoft.ML.UniLasso.Numerics;

namespace Microsoft.ML;

/// <summary>Loads genotypes from PLINK's .bed, .bim and .fam files.</summary>
public static class PlinkExtensions
{
    /// <summary>Loads one set of files, or all sets that match a pattern.</summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="prefix">The path without .bed. A <c>*</c> in the file's name matches any text: <c>chr*</c>.</param>
    /// <param name="options">Phenotypes, covariates and filters.</param>
    /// <exception cref="InvalidDataException">A file is damaged, or the files do not fit together.</exception>
    public static PlinkData LoadFromPlink(
        this DataOperationsCatalog catalog, string prefix, PlinkOptions? options = null) =>
        catalog.LoadFromPlink([prefix], options);

    /// <summary>Loads sets of files that have the same samples, such as one set for each chromosome.</summary>
    /// <param name="catalog">The context's data operations.</param>
    /// <param name="prefixes">The paths without .bed.</param>
    /// <param name="options">Phenotypes, covariates and filters.</param>
    /// <exception cref="InvalidDataException">A file is damaged, or the files do not fit together.</exception>
    public static PlinkData LoadFromPlink(
        this DataOperationsCatalog catalog, IEnumerable<string> prefixes, PlinkOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(prefixes);
        options ??= new PlinkOptions();
        options.Validate();
        var workers = new Workers(
            options.NumberOfThreads ?? Environment.ProcessorCount,
            options.CancellationToken.ThrowIfCancellationRequested);
        return new PlinkData(new Fileset(prefixes), options, table => options.Mpi is { } mpi
            ? MpiLoading.CountAlleles(mpi.Ranks, table, options.NumberOfThreads, workers)
            : VariantCounts.Count(table, workers));
    }
}
