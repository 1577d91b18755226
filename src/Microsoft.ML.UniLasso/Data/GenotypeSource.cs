using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Fitting;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>
/// Genotypes that already lie by column in files, so that a fit need not read them by row. A loader puts this in the
/// annotations of its feature column and of a column of sample indices. Filters, splits and caches keep both; a step
/// that changes the features drops the first. ML.NET does not save it.
/// </summary>
internal abstract class GenotypeSource
{
    private const string Kind = "UniLasso.GenotypeSource";

    /// <summary>The samples that the loader gives, before any filter.</summary>
    public abstract int SampleCount { get; }

    public abstract int VariantCount { get; }

    /// <summary>The names of the slots that come before the variants.</summary>
    public abstract IReadOnlyList<string> Covariates { get; }

    /// <summary>What the loader left out, or may have misread.</summary>
    public abstract IReadOnlyList<string> Warnings { get; }

    public static GenotypeSource? Of(DataViewSchema.Column column)
    {
        GenotypeSource? source = null;
        if (column.Annotations.Schema.GetColumnOrNull(Kind) is { Type: SourceType })
            column.Annotations.GetValue(Kind, ref source);
        return source;
    }

    public void Annotate(DataViewSchema.Annotations.Builder annotations) =>
        annotations.Add(Kind, SourceType.Instance, (ref GenotypeSource value) => value = this);

    /// <summary>The features of a fit whose rows are these samples, all different. The caller owns them.</summary>
    public abstract FeatureMatrix Open(int[] sampleOfRow, FitContext context);

    private sealed class SourceType() : StructuredDataViewType(typeof(GenotypeSource))
    {
        public static SourceType Instance { get; } = new();

        public override bool Equals(DataViewType other) => other is SourceType;

        public override string ToString() => nameof(GenotypeSource);
    }
}
