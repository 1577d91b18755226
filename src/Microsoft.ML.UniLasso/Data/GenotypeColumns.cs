using Microsoft.ML.Data;
using Microsoft.ML.UniLasso.Columns;
using Microsoft.ML.UniLasso.Fitting;
using Microsoft.ML.UniLasso.Model;
using static System.FormattableString;

namespace Microsoft.ML.UniLasso.Data;

/// <summary>What a fit does differently where its input comes from a <see cref="GenotypeSource"/>.</summary>
internal sealed class GenotypeColumns
{
    private const string HowToKeepPacked =
        "Put no step before the trainer that changes the feature column or drops SampleIndex. Genotypes need no "
        + "normalising or filling in, covariates go in the loader's options, and plink2 --extract chooses variants.";

    private readonly GenotypeSource _source;
    private readonly FeatureNames _names;

    private GenotypeColumns(GenotypeSource source, FeatureNames names) => (_source, _names) = (source, names);

    /// <summary>The column that is read in place of the features; null if a step has hidden the source.</summary>
    public DataViewSchema.Column? SampleIndex { get; private init; }

    /// <summary>False where a step has made a few features out of many variants.</summary>
    private bool AreGenotypes => _names.Count >= _source.VariantCount / 2.0;

    public static GenotypeColumns? Find(DataViewSchema schema, DataViewSchema.Column features, FeatureNames names)
    {
        if (GenotypeSource.Of(features) is not { } source)
        {
            GenotypeSource? hidden = schema.Select(GenotypeSource.Of).FirstOrDefault(found => found is not null);
            return hidden is null ? null : new GenotypeColumns(hidden, names);
        }

        return new GenotypeColumns(source, names)
        {
            SampleIndex = schema.Cast<DataViewSchema.Column?>().FirstOrDefault(column =>
                column!.Value.Type.Equals(NumberDataViewType.Int32) && GenotypeSource.Of(column.Value) == source),
        };
    }

    /// <summary>The same whether the genotypes stay packed or not, so that both give one model.</summary>
    public TrainingRequest Adjust(TrainingRequest request)
    {
        UniLassoOptions options = request.Options.Copy();
        bool IsOffset(string name, int slot) =>
            options.OffsetFeature is { } offset && (offset == name || offset == Invariant($"{slot}"));
        string[] covariates =
            [.. (_names.SlotNames ?? []).Where((name, slot) => IsCovariate(name) && !IsOffset(name, slot))];
        if (covariates.Length > 0)
            options.Covariates = [.. covariates.Union(options.Covariates ?? [])];
        if (AreGenotypes)
            options.EarlyStopping ??= options.Lambdas is null;
        return request with { Options = options, StepsFromNullModel = request.StepsFromNullModel || AreGenotypes };
    }

    /// <summary>Passes the loader's warnings on, and refuses to unpack more genotypes than memory holds.</summary>
    public void Check(long? rowCount, ColumnMemory memory, List<UniLassoWarning> warnings)
    {
        if (_source.Warnings.Count > 0)
            warnings.Add(new UniLassoWarning(UniLassoWarningKind.GenotypeFiles, string.Join(" ", _source.Warnings)));
        if (SampleIndex is not null)
            return;

        long bytes = (rowCount ?? _source.SampleCount) * _names.Count * sizeof(float);
        string finding = $"A step after the loader hides the packed genotypes, so '{_names.ColumnName}' must be "
            + Invariant($"copied as floats, which takes up to {Math.Ceiling(bytes / 1e6):N0} MB.");
        if (bytes > memory.Budget)
        {
            throw new InvalidOperationException(
                $"{finding} {HowToKeepPacked} To make the copy all the same, raise MemoryBudget to its size.");
        }

        if (AreGenotypes)
        {
            var warning = new UniLassoWarning(UniLassoWarningKind.GenotypesUnpacked, finding, HowToKeepPacked);
            warnings.Add(warning.With(("bytes", bytes)));
        }
    }

    public FeatureMatrix Open(int[] sampleOfRow, FitContext context) =>
        sampleOfRow.Distinct().Count() == sampleOfRow.Length
            ? _source.Open(sampleOfRow, context)
            : throw new InvalidOperationException(
                "A step after the loader repeats samples, which packed genotypes do not allow. "
                + "Keep each sample once, and give it a weight.");

    // Concatenate puts the name of the source column before that of each slot.
    private bool IsCovariate(string slot) => _source.Covariates.Any(name =>
        slot == name || (SampleIndex is null && slot.EndsWith($".{name}", StringComparison.Ordinal)));
}
